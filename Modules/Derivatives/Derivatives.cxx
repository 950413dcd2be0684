#include "Derivatives/Derivatives.h"
#include "Core/Text.h"
#include "Derivatives/Objectness.h"
#include "Derivatives/Quantities.h"
#include "Engine/Turns.h"
#include "Gaussian/Gaussian.h"
#include "Separable/AxisFilter.h"

#include <cmath>
#include <numeric>

namespace itk::fastfiltering
{
namespace
{
constexpr unsigned MostScales = 1000;
constexpr double   WidestScale = 1e8; // pixels

Turn
OnFirstComponents(OperatorPointer inner)
{
  std::vector<std::size_t> components(inner->targetCount);
  std::iota(components.begin(), components.end(), 0);
  return { std::move(inner), components };
}

std::vector<double>
ScalesOf(const ScaleSeries & series, double pixel)
{
  const auto [minimum, maximum, steps] = series;
  const double largest = WidestScale * pixel;
  if (const double most = maximum == 0 ? largest / 4 : largest; !(minimum >= 0 && minimum <= most))
  {
    Refuse("SigmaMinimum is ", minimum, "; it must be over 0 and at most ", most, ", or 0 for one pixel.");
  }
  if (maximum != 0 && !(maximum >= minimum && maximum <= largest))
  {
    Refuse("SigmaMaximum is ",
           maximum,
           "; it must be from ",
           minimum,
           " to ",
           largest,
           ", or 0 for four times the minimum.");
  }
  if (steps < 1 || steps > MostScales)
  {
    Refuse("NumberOfSigmaSteps is ", steps, "; it must be from 1 to ", MostScales, '.');
  }
  const double        first = minimum > 0 ? minimum : std::min(pixel, maximum > 0 ? maximum : pixel);
  const double        last = maximum > 0 ? maximum : 4 * first;
  std::vector<double> scales{ first };
  for (unsigned step = 1; step < steps && last > first; ++step)
  {
    const double share = static_cast<double>(step) / (steps - 1);
    scales.push_back(std::min(last, std::pow(first, 1 - share) * std::pow(last, share)));
  }
  return scales;
}
} // namespace

Quantity
QuantityOf(Derivative kind, unsigned dimension)
{
  std::vector<Index> orders = DerivativeOrders(kind == Derivative::Hessian ? 2 : 1, dimension);
  if (kind == Derivative::Laplacian)
  {
    for (unsigned axis = 0; axis < dimension; ++axis)
    {
      orders[axis][axis] = 2;
    }
    return { orders, MatrixProduct({ std::vector(dimension, 1.0) }) };
  }
  return { orders, kind == Derivative::GradientMagnitude ? Magnitude(dimension) : Identity(orders.size()) };
}

OperatorPointer
PlanDerivative(Derivative                               kind,
               GaussianRequest                          request,
               const std::vector<std::vector<double>> & direction,
               const Workload &                         workload,
               const Box &                              domain)
{
  const auto [orders, function] = QuantityOf(kind, static_cast<unsigned>(request.sigma.size()));
  request.orders = orders;
  return InTurn({ OnFirstComponents(
    MapGaussian(request, direction.empty() ? function : MatrixProduct(direction), workload, domain)) });
}

std::vector<GaussianRequest>
AtEachScale(const ScaleSpaceRequest & space, const ScaleSeries & series)
{
  if (!space.scales.empty() && (series.minimum != 0 || series.maximum != 0))
  {
    Refuse("Scales is ", ListText(space.scales), "; it must be empty where SigmaMinimum or SigmaMaximum is set.");
  }
  if (space.scales.size() > MostScales)
  {
    Refuse("Scales has ", space.scales.size(), " values; it must have at most ", MostScales, '.');
  }
  const double                 pixel = *std::min_element(space.spacing.begin(), space.spacing.end());
  const double                 largest = WidestScale * pixel;
  std::vector<GaussianRequest> requests;
  for (const double scale : space.scales.empty() ? ScalesOf(series, pixel) : space.scales)
  {
    if (!(scale > 0 && scale <= largest))
    {
      Refuse("Scales holds ", scale, "; each must be over 0, and at most ", largest, '.');
    }
    requests.push_back({ std::vector(space.spacing.size(), scale), space.spacing, space.tolerance });
  }
  return requests;
}

OperatorPointer
PlanObjectness(const ScaleSpaceRequest & space,
               const ObjectnessRequest & request,
               const Workload &          workload,
               const Box &               domain)
{
  const auto        dimension = static_cast<unsigned>(space.spacing.size());
  std::vector<Turn> turns;
  for (GaussianRequest & gaussian : AtEachScale(space, request.series))
  {
    const double scale = gaussian.sigma[0];
    gaussian.orders = QuantityOf(Derivative::Hessian, dimension).orders;
    gaussian.normalizeAcrossScale = true;
    const PixelFunction function = Then(Eigenvalues(dimension), Objectness(request, dimension, scale, !turns.empty()));
    const OperatorPointer plan = MapGaussian(gaussian, function, workload, domain);
    turns.push_back(OnFirstComponents(plan));
  }
  return InTurn(std::move(turns), request.givesScale ? 2 : 1);
}
} // namespace itk::fastfiltering
