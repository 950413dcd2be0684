#include "Hierarchical/Generator.h"
#include "Core/Factors.h"
#include "Core/Text.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace itk::fastfiltering
{
namespace
{
constexpr Coordinate LargestRatio = 256;

bool
IsPlanar(HierarchyType type)
{
  return type >= HierarchyType::Hexagonal2;
}

Lattice
LatticeOf(const GeneratorSettings & settings)
{
  if (IsPlanar(settings.type) && settings.type <= HierarchyType::HexagonalRoot7 && settings.dimension != 2)
  {
    Refuse("Type is a lattice of the plane, but the input has ",
           settings.dimension,
           " dimensions; it must be Odd, Even or Fractional.");
  }
  switch (settings.type)
  {
    case HierarchyType::Odd:
    case HierarchyType::Even:
      if (settings.ratio < 1 || settings.ratio > LargestRatio)
      {
        Refuse("ScaleRatio is ", settings.ratio, "; it must be from 1 to ", LargestRatio, '.');
      }
      return Lattice::Scaling(settings.dimension, settings.ratio);
    case HierarchyType::Fractional:
      return Lattice::Scaling(settings.dimension, 1);
    case HierarchyType::Hexagonal2:
      return Lattice::Scaling(2, 2);
    case HierarchyType::HexagonalRoot3:
      return Lattice::Planar(1, -1, 1, 2);
    case HierarchyType::SquareRoot2:
      return Lattice::Planar(1, -1, 1, 1);
    case HierarchyType::SquareRoot5:
      return Lattice::Planar(2, -1, 1, 2);
    case HierarchyType::HexagonalRoot7:
      return Lattice::Planar(2, -1, 1, 3);
  }
  Refuse("Type is ", static_cast<int>(settings.type), "; it must be Odd, Even, Fractional or one of the lattices.");
}

/** A node and its nearest neighbours: the smallest kernel with equal contribution. */
Kernel
SmallestKernel(HierarchyType type, const Lattice & lattice)
{
  const bool   hexagonal = type != HierarchyType::SquareRoot2 && type != HierarchyType::SquareRoot5;
  const double centre = 1 / lattice.Determinant();
  const double side = (1 - centre) / (hexagonal ? 6 : 4);
  const double skew = hexagonal ? side : 0;
  return { ConvolutionWindow({ 3, 3, 1, 1, 1, 1, 1, 1 }), { 0, side, skew, side, centre, side, skew, side, 0 } };
}

/** Burt gives no kernel for ratios over 2. A cascade of box filters generalises his binomial kernels to them. */
AxisFilter
BoxSpline(HierarchyType type, Coordinate ratio)
{
  const auto box = [](Coordinate length) {
    return AxisFilter::Correlation(0, std::vector<double>(length, 1 / static_cast<double>(length)));
  };
  const Coordinate evenWidth = ratio % 2 == 0 ? 1 : 2;
  const AxisFilter last = box(type == HierarchyType::Odd ? ratio : evenWidth);
  return AxisFilter::Centred(Compose(Compose(box(ratio), box(ratio)), Compose(box(ratio), last)).phases[0].weights,
                             ratio);
}

AxisFilter
BurtsKernel(const GeneratorSettings & settings, unsigned axis)
{
  const bool fractional = settings.type == HierarchyType::Fractional;
  const bool given = !settings.parameters.empty();
  if (!fractional && settings.ratio > 2)
  {
    if (given)
    {
      Refuse(settings.parameterName,
             " is set, but ScaleRatio is ",
             settings.ratio,
             "; Burt's kernels need a ratio of 1 or 2. Set GeneratingKernel instead.");
    }
    return BoxSpline(settings.type, settings.ratio);
  }
  const double a = given ? settings.parameters[axis] : BestParameter(settings.type);
  const double low = fractional ? 1.0 / 48 : 0.25;
  const double high = fractional ? 35.0 / 276 : 0.5;
  if (!(a >= low && a <= high))
  {
    Refuse(
      settings.parameterName, " is ", a, " on axis ", axis, "; for this Type it must be from ", low, " to ", high, '.');
  }
  if (fractional)
  {
    const std::vector<double> weights{
      a, 17.0 / 54 - a / 9, 23.0 / 36 - 8 * a / 3, 1.0 / 36 + 5 * a / 3, 1.0 / 54 + a / 9
    };
    return { { { -2, { weights.rbegin(), weights.rend() } }, { 0, weights } }, 3 };
  }
  return settings.type == HierarchyType::Odd
           ? AxisFilter::Centred({ 0.25 - a / 2, 0.25, a, 0.25, 0.25 - a / 2 }, settings.ratio)
           : AxisFilter::Centred({ 0.5 - a, a, a, 0.5 - a }, settings.ratio);
}

/** Room for the rounding of a kernel of floats. */
constexpr double Slack = 1e-6;

void
VerifyShape(const Kernel & kernel, HierarchyType type, unsigned dimension)
{
  const Box & window = kernel.window;
  const Index mirror = window.start + window.start + window.size - Filled(1);
  ForEachPosition(window, 0, [&](const Index & offset) {
    const double weight = kernel.At(offset);
    const auto   place = [&] {
      return Text("GeneratingKernel holds ", weight, " at ", IndexText(offset - window.start, dimension));
    };
    if (weight < 0)
    {
      Refuse(place(), "; no weight may be negative.");
    }
    for (unsigned axis = 0; axis < dimension; ++axis)
    {
      // A lattice's axes are oblique or rotated, so its kernel need only be symmetric under a half turn.
      Index image = offset;
      image[axis] = mirror[axis] - offset[axis];
      if (std::abs(kernel.At(IsPlanar(type) ? mirror - offset : image) - weight) > Slack)
      {
        Refuse(place(), ", but not at the mirror image of that; it must be symmetric.");
      }
      double before = 0;
      double after = 0;
      for (image[axis] = window.start[axis]; image[axis] < window.End(axis); ++image[axis])
      {
        double & side = image[axis] < offset[axis] ? before : after;
        side = std::max(side, kernel.At(image));
      }
      if (weight < std::min(before, after) - Slack)
      {
        Refuse(place(), ", between larger weights; it must fall off from its centre.");
      }
    }
  });
}

/** Burt's constraints C1 to C4. */
void
VerifyKernel(const Kernel & kernel, HierarchyType type, unsigned dimension, const Lattice & lattice)
{
  for (unsigned axis = 0; axis < dimension; ++axis)
  {
    if ((kernel.window.size[axis] % 2 == 0) != (type == HierarchyType::Even))
    {
      Refuse("GeneratingKernel has size ",
             SizeText(kernel.window.size),
             "; for this Type its sides must be ",
             type == HierarchyType::Even ? "even." : "odd.");
    }
  }
  VerifyShape(kernel, type, dimension);
  if (std::abs(kernel.Norm() - 1) > Slack)
  {
    Refuse("GeneratingKernel sums to ", kernel.Norm(), "; it must sum to 1.");
  }
  std::map<Index, double> shares;
  kernel.ForEachTap([&](const Index & offset, double weight) { shares[lattice.Coset(offset)] += weight; });
  if (static_cast<double>(shares.size()) < lattice.Determinant())
  {
    shares.begin()->second = 0; // It stands for the pixels that no tap reaches.
  }
  for (const auto & [coset, share] : shares)
  {
    if (share == 0 || std::abs(share - 1 / lattice.Determinant()) > Slack)
    {
      Refuse("GeneratingKernel gives some pixels a total weight of ",
             share,
             " in the next level; for equal contribution it must give each ",
             1 / lattice.Determinant(),
             '.');
    }
  }
}

/** The factors of a kernel of unit sum are its sums across the other axes. */
std::vector<AxisFilter>
Marginals(const Kernel & kernel, unsigned dimension, Coordinate ratio)
{
  std::vector<AxisFilter> axes;
  const double            norm = kernel.Norm();
  for (unsigned axis = 0; axis < dimension; ++axis)
  {
    std::vector<double> weights(kernel.window.size[axis]);
    kernel.ForEachTap([&](const Index & offset, double weight) {
      weights[offset[axis] - kernel.window.start[axis]] += axis == 0 ? weight : weight / norm;
    });
    axes.push_back(AxisFilter::Centred(std::move(weights), ratio));
  }
  return axes;
}
} // namespace

double
BestParameter(HierarchyType type)
{
  return IsPlanar(type) ? 0 : std::array{ 0.4, 0.37, 0.085 }.at(static_cast<std::size_t>(type));
}

Generator::Generator(const GeneratorSettings & settings, double separableSlack)
  : type(settings.type)
  , dimension(settings.dimension)
  , lattice(LatticeOf(settings))
{
  if (!settings.parameters.empty() && (settings.kernel || IsPlanar(type)))
  {
    Refuse(settings.parameterName,
           " is set, but ",
           settings.kernel ? "so is GeneratingKernel; set only one."
                           : "Type is a lattice; it needs Odd, Even or Fractional.");
  }
  if (!settings.kernel)
  {
    for (unsigned axis = 0; axis < dimension && !IsPlanar(type); ++axis)
    {
      axes.push_back(BurtsKernel(settings, axis));
    }
    kernel = IsPlanar(type) ? SmallestKernel(type, lattice) : Kernel{};
    return;
  }
  if (type == HierarchyType::Fractional)
  {
    Refuse("GeneratingKernel is set, but Type is Fractional, which has two kernels; set KernelParameter instead.");
  }
  kernel = *settings.kernel;
  std::reverse(kernel.weights.begin(), kernel.weights.end()); // as given, so that errors name the right pixel
  if (!IsPlanar(type) && Volume(kernel.window.size) == kernel.window.size[0])
  {
    VerifyKernel(kernel, type, 1, Lattice::Scaling(1, settings.ratio));
    axes.assign(dimension, AxisFilter::Centred(kernel.weights, settings.ratio));
    return;
  }
  VerifyKernel(kernel, type, dimension, lattice);
  if (!IsPlanar(type) && Factorize(kernel, false, separableSlack))
  {
    axes = Marginals(kernel, dimension, settings.ratio);
  }
}
} // namespace itk::fastfiltering
