#include "Gaussian/AxisPlan.h"
#include "Core/Kernel.h"
#include "Core/Text.h"

#include <cmath>

namespace itk::fastfiltering
{
namespace
{
/** Beyond this ratio rows get too short for vectors, so wider Gaussians take several levels. */
constexpr Coordinate LargestRatio = 16;
constexpr Coordinate OuterRatio = 8;

/** Measured: up to this many taps, one fused pass is faster than two. */
constexpr Coordinate MostDirectTaps = 23;

/** A Gaussian generating kernel that keeps Burt's constraint of equal contribution, and so the mean. */
AxisFilter
GaussianReduction(double sigma, double reach, Coordinate ratio)
{
  std::vector<double> weights = SampledGaussian(sigma, 0, 2 * static_cast<Coordinate>(reach * sigma) + 1);
  std::vector<double> sums(ratio);
  for (std::size_t i = 0; i < weights.size(); ++i)
  {
    sums[i % ratio] += weights[i] * static_cast<double>(ratio);
  }
  for (std::size_t i = 0; i < weights.size(); ++i)
  {
    weights[i] /= sums[i % ratio];
  }
  return AxisFilter::Centred(std::move(weights), ratio);
}

/** Two Gaussians of widths a and b, joined on a grid of step r, err by 2 exp(-2 pi^2 s^2) of the peak, where
 * 1/(s r)^2 = 1/a^2 + 1/b^2. Each derivative multiplies that ripple by its frequency. This is the least s. */
double
LeastOverlap(double error, unsigned order)
{
  double overlap = 1;
  for (int round = 0; round < 3; ++round)
  {
    overlap = std::sqrt(std::log(2 * std::pow(1.3 + 2.6 * Pi * overlap, order) / error) / 2) / Pi;
  }
  return overlap;
}

/** The sigmas at which a kernel of the hierarchy may end. A derivative's moments weigh the tail more. */
double
LeastReach(double error, unsigned order)
{
  double reach = 2.5;
  while (std::exp(-reach * reach / 2) * std::pow(reach, 1.25 * order) > error)
  {
    reach += 0.05;
  }
  return reach;
}

AxisPlan
PlanHierarchy(const GaussianAxis & axis, double error)
{
  const double overlap = LeastOverlap(error / 2, axis.highestOrder);
  const double reach = LeastReach(error / 4, axis.highestOrder);
  AxisPlan     plan;
  double       sigma = axis.sigma;
  Coordinate   spacing = 1;
  for (bool last = false; !last;)
  {
    // Variances add: a level takes a share going down and again coming up. The last level takes all that is left.
    last = sigma < 2 * overlap * (LargestRatio + 1);
    const Coordinate ratio = last ? static_cast<Coordinate>(sigma / (2 * overlap)) : OuterRatio;
    const double     width = last ? sigma / std::sqrt(2.0) : 1.1 * overlap * OuterRatio;
    AxisFilter       reduction = GaussianReduction(width, reach, ratio);
    reduction.phases[0].first += spacing == 1 ? axis.domain.first : 0;
    plan.expansions.push_back(Transpose(reduction));
    if (last && axis.order > 0)
    {
      std::vector<double> & weights = reduction.phases[0].weights;
      weights = SampledGaussian(width, axis.order, static_cast<Coordinate>(weights.size()));
      for (double & weight : weights)
      {
        weight *= axis.gain / std::pow(static_cast<double>(spacing), axis.order);
      }
    }
    plan.reductions.push_back(std::move(reduction));
    sigma = std::sqrt(std::max(0.0, sigma * sigma - 2 * width * width)) / static_cast<double>(ratio);
    spacing *= ratio;
  }
  plan.text = Text("hierarchical, on a grid with a step of ", spacing, " pixels");
  return plan;
}
} // namespace

std::vector<double>
TruncatedGaussian(double sigma, unsigned order, bool even, const AxisBudget & budget)
{
  const Coordinate          most = 2 * static_cast<Coordinate>(9 * sigma) + (even ? 4 : 3);
  const std::vector<double> whole = SampledGaussian(sigma, order, most);
  const double              peak = std::abs(*std::max_element(whole.begin(), whole.end(), IsSmallerInMagnitude));
  const auto                serves = [&](Coordinate cut) {
    const std::vector<double> weights = SampledGaussian(sigma, order, most - 2 * cut);
    return std::abs(*std::max_element(whole.begin(), whole.begin() + cut, IsSmallerInMagnitude)) <=
             budget.tail * peak &&
           std::equal(weights.begin(), weights.end(), whole.begin() + cut, [&](double a, double b) {
             return std::abs(a - b) <= budget.inside * peak;
           });
  };
  Coordinate cut = 0; // from each end
  for (Coordinate tooMuch = (most - (order > 0 ? 1 : -1)) / 2; tooMuch - cut > 1;)
  {
    const Coordinate middle = (cut + tooMuch) / 2;
    (serves(middle) ? cut : tooMuch) = middle;
  }
  return SampledGaussian(sigma, order, most - 2 * cut);
}

AxisBudget
AllowForRepeats(const AxisBudget & budget, const GaussianAxis & axis)
{
  // However long the axis, an output near its end sees a pixel twice, and the errors of both weights add up.
  const double repeats = Repeats(axis.border) ? 2 + 4 * axis.sigma / static_cast<double>(axis.domain.Size()) : 1;
  return { budget.tail / repeats, budget.inside / repeats };
}

AxisPlan
PlanAxis(GaussianAxis axis, AxisBudget budget)
{
  const Coordinate length = axis.domain.Size();
  if (axis.order == 0 && (axis.sigma == 0 || axis.IsFlat()))
  {
    return { {}, {}, "untouched" };
  }
  if (axis.IsFlat())
  {
    return { { AxisFilter::Correlation(0, { 0 }) }, {}, "zero, as it has one pixel" };
  }
  if (Repeats(axis.border))
  {
    // From this sigma on, the Gaussian leaves nothing of the longest wave in the image, but only its mean.
    const double widest =
      static_cast<double>(PeriodOf(length, axis.border)) * std::sqrt(std::log(1000 / budget.inside) / 2) / Pi;
    axis.gain = axis.order > 0 && axis.sigma > widest ? 0 : axis.gain;
    axis.sigma = std::min(axis.sigma, widest);
  }
  budget = AllowForRepeats(budget, axis);

  // A short axis would grow on a coarse grid, by the halo. Its folded kernel is short, unless making it takes long.
  constexpr double widestDirect = 64;
  const auto       direct = [&](unsigned order) {
    return Fold(AxisFilter::Centred(TruncatedGaussian(axis.sigma, order, false, budget), 1), length, axis.border);
  };
  if (axis.sigma <= widestDirect)
  {
    AxisFilter filter = direct(axis.highestOrder);
    if (filter.Taps() <= MostDirectTaps || axis.sigma < 4 * LeastOverlap(budget.inside / 2, axis.highestOrder))
    {
      filter = axis.order == axis.highestOrder ? filter : direct(axis.order);
      std::vector<double> & weights = filter.phases[0].weights;
      std::for_each(weights.begin(), weights.end(), [&](double & weight) { weight *= axis.gain; });
      return { { filter }, {}, Text("direct, ", filter.Taps(), " taps") };
    }
  }
  return PlanHierarchy(axis, budget.inside);
}
} // namespace itk::fastfiltering
