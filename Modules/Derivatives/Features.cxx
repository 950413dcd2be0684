// The stack of features that pixel classifiers use.
#include "Core/PlanTable.h"
#include "Derivatives/Derivatives.h"
#include "Derivatives/Quantities.h"
#include "Engine/AxisOrder.h"
#include "Engine/Combine.h"
#include "Engine/Turns.h"
#include "Gaussian/Gaussian.h"

#include <cctype>
#include <numeric>

namespace itk::fastfiltering
{
namespace
{
enum class Feature : std::uint8_t
{
  Smoothed,
  GradientMagnitude,
  Laplacian,
  DifferenceOfGaussians,
  HessianEigenvalues,
  StructureTensorEigenvalues
};

constexpr std::array<std::string_view, 6> Names{ "Smoothed",           "GradientMagnitude",
                                                 "Laplacian",          "DifferenceOfGaussians",
                                                 "HessianEigenvalues", "StructureTensorEigenvalues" };

constexpr double SurroundRatio = 1.6; // of the Gaussian that is subtracted, over the scale
constexpr double InnerRatio = 0.5;    // of the structure tensor's gradient, over the scale

/** Without case, underscores or hyphens. */
std::string
Letters(std::string_view name)
{
  std::string letters;
  for (const unsigned char character : name)
  {
    character == '_' || character == '-' ? void() : letters.push_back(static_cast<char>(std::tolower(character)));
  }
  return letters;
}

std::vector<Feature>
Parse(const std::vector<std::string> & names)
{
  std::vector<Feature> features;
  for (const std::string & name : names.empty() ? std::vector<std::string>(Names.begin(), Names.end()) : names)
  {
    const auto same = [&](std::string_view known) { return Letters(known) == Letters(name); };
    const auto feature = static_cast<Feature>(std::find_if(Names.begin(), Names.end(), same) - Names.begin());
    if (feature > Feature::StructureTensorEigenvalues || std::count(features.begin(), features.end(), feature) > 0)
    {
      Refuse("Features holds '", name, "'; each must be one of ", ListText(Names), ", and none may come twice.");
    }
    features.push_back(feature);
  }
  return features;
}

bool
HasEigenvalues(Feature feature)
{
  return feature == Feature::HessianEigenvalues || feature == Feature::StructureTensorEigenvalues;
}

GaussianRequest
Widened(GaussianRequest request, double ratio)
{
  std::for_each(request.sigma.begin(), request.sigma.end(), [=](double & sigma) { sigma *= ratio; });
  return request;
}

OperatorPointer
PlanDifferenceOfGaussians(const GaussianRequest & request, const Workload & workload, const Box & domain)
{
  return Described(Combine({ PlanGaussian(request, workload, domain) },
                           Combination::Difference,
                           { PlanGaussian(Widened(request, SurroundRatio), workload, domain) },
                           RealTypeFor(request.tolerance, workload)),
                   PlanRow(Text("Sigma ", request.sigma[0]), "a difference of two Gaussians"));
}

/** The products of the gradient are images of the input's size, with the same border rule. */
OperatorPointer
PlanStructureTensor(const GaussianRequest & outer, const Workload & workload, const Box & domain)
{
  const auto      dimension = static_cast<unsigned>(outer.sigma.size());
  GaussianRequest inner = Widened(outer, InnerRatio);
  inner.orders = QuantityOf(Derivative::Gradient, dimension).orders;
  const OperatorPointer products = Crop(MapGaussian(inner, OuterProduct(dimension), workload, domain));

  const SampleType    type = RealTypeFor(outer.tolerance, workload);
  std::vector<Branch> means(products->targetCount,
                            { PlanGaussian(outer, { type, type, workload.size, workload.border }, domain) });
  for (std::size_t i = 0; i < means.size(); ++i)
  {
    means[i].firstSource = static_cast<std::ptrdiff_t>(i);
  }
  const AxisOrder       axes(domain.size); // The tiles between the stages then have long rows.
  const OperatorPointer eigenvalues =
    Fuse(axes.Inverse().Restore(Parallel(means)), Map(Eigenvalues(dimension), type), type);
  return Described(axes.Restore(Fuse(axes.Inverse().Restore(products), eigenvalues, type)),
                   PlanRow(Text("Sigma ", outer.sigma[0]), "a structure tensor, which is the slowest feature"));
}

Quantity
QuantityOf(Feature feature, unsigned dimension)
{
  if (feature == Feature::HessianEigenvalues)
  {
    return { QuantityOf(Derivative::Hessian, dimension).orders, Eigenvalues(dimension) };
  }
  return feature == Feature::Smoothed
           ? Quantity{ { Index{} }, Identity(1) }
           : QuantityOf(feature == Feature::Laplacian ? Derivative::Laplacian : Derivative::GradientMagnitude,
                        dimension);
}
} // namespace

OperatorPointer
PlanFeatures(const ScaleSpaceRequest &        space,
             const std::vector<std::string> & features,
             const Workload &                 workload,
             const Box &                      domain)
{
  const auto        dimension = static_cast<unsigned>(space.spacing.size());
  std::vector<Turn> turns;
  std::size_t       next = 0;
  for (const GaussianRequest & request : AtEachScale(space))
  {
    // The features that are functions of the derivatives at one pixel share one smoothing.
    Turn                       local;
    std::vector<PixelFunction> functions;
    GaussianRequest            derivatives{ request.sigma, request.spacing, request.tolerance, {} };
    for (const Feature feature : Parse(features))
    {
      std::vector<std::size_t> components(HasEigenvalues(feature) ? dimension : 1);
      std::iota(components.begin(), components.end(), next);
      next += components.size();
      if (feature == Feature::DifferenceOfGaussians || feature == Feature::StructureTensorEigenvalues)
      {
        const auto plan = HasEigenvalues(feature) ? PlanStructureTensor : PlanDifferenceOfGaussians;
        turns.push_back({ plan(request, workload, domain), components });
        continue;
      }
      const auto [orders, function] = QuantityOf(feature, dimension);
      derivatives.orders.insert(derivatives.orders.end(), orders.begin(), orders.end());
      local.components.insert(local.components.end(), components.begin(), components.end());
      functions.push_back(function);
    }
    if (!functions.empty())
    {
      local.inner = MapGaussian(derivatives, SideBySide(functions), workload, domain);
      turns.push_back(local);
    }
  }
  return InTurn(std::move(turns));
}

std::vector<std::string>
FeatureNames(const ScaleSpaceRequest & space, const std::vector<std::string> & features)
{
  std::vector<std::string> names;
  for (const GaussianRequest & request : AtEachScale(space))
  {
    for (const Feature feature : Parse(features))
    {
      const std::string_view name = Names.at(static_cast<std::size_t>(feature));
      for (std::size_t i = 0; i < (HasEigenvalues(feature) ? space.spacing.size() : 1); ++i)
      {
        const std::string own = HasEigenvalues(feature) ? Text(name.substr(0, name.size() - 1), i) : Text(name);
        names.push_back(Text(own, " sigma=", request.sigma[0]));
      }
    }
  }
  return names;
}
} // namespace itk::fastfiltering
