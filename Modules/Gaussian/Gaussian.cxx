#include "Gaussian/Gaussian.h"
#include "Core/Text.h"
#include "Engine/Combine.h"
#include "Separable/SeparableTree.h"

#include <algorithm>
#include <cmath>

namespace itk::fastfiltering
{
namespace
{
/** Beyond this ratio rows get too short for vectors, so wider Gaussians take several levels. */
constexpr Coordinate LargestRatio = 16;
constexpr Coordinate OuterRatio = 8;

constexpr Coordinate LargestFactor = 1 << 16;

/** Measured: up to this many taps, one fused pass is faster than two. */
constexpr Coordinate MostDirectTaps = 23;

/** What the errors on one axis may be, over the peak of its response. */
struct Budget
{
  double tail;   // Beyond the kernel's end the other axes can only shrink an error,
  double inside; // but within it the errors of all axes add up.
};

/** The shortest kernel within the budget. An even one is centred between two pixels. */
std::vector<double>
TruncatedGaussian(double sigma, unsigned order, bool even, const Budget & budget)
{
  const Coordinate          most = 2 * static_cast<Coordinate>(9 * sigma) + (even ? 4 : 3);
  const std::vector<double> whole = SampledGaussian(sigma, order, most);
  const auto                smaller = [](double a, double b) { return std::abs(a) < std::abs(b); };
  const double              peak = std::abs(*std::max_element(whole.begin(), whole.end(), smaller));
  const auto                serves = [&](Coordinate cut) {
    const std::vector<double> weights = SampledGaussian(sigma, order, most - 2 * cut);
    return std::abs(*std::max_element(whole.begin(), whole.begin() + cut, smaller)) <= budget.tail * peak &&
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

/** The filters of one axis. The expansions undo the reductions, from the last to the first. */
struct AxisPlan
{
  std::vector<AxisFilter> reductions;
  std::vector<AxisFilter> expansions;
  std::string             text;
};

AxisPlan
PlanHierarchy(const GaussianAxis & axis, double error, Coordinate start)
{
  const double overlap = LeastOverlap(error / 2, axis.order);
  const double reach = LeastReach(error / 4, axis.order);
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
    reduction.phases[0].first += spacing == 1 ? start : 0;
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
  plan.text = Text("hierarchical, on every ", spacing, " pixels");
  return plan;
}

AxisPlan
PlanAxis(const GaussianAxis & axis, const Budget & budget, const Interval & domain)
{
  if (axis.order == 0 && (axis.sigma == 0 || domain.Size() == 1))
  {
    return { {}, {}, "untouched" };
  }
  if (domain.Size() == 1)
  {
    return { { AxisFilter::Correlation(0, { 0 }) }, {}, "zero, as it has one pixel" };
  }
  // A short axis would grow on a coarse grid, by the halo. Its folded kernel is short, unless making it takes long.
  constexpr double widestDirect = 64;
  if (axis.sigma <= widestDirect)
  {
    std::vector<double> weights = TruncatedGaussian(axis.sigma, axis.order, false, budget);
    for (double & weight : weights)
    {
      weight *= axis.gain;
    }
    const AxisFilter direct = Fold(AxisFilter::Centred(std::move(weights), 1), domain.Size());
    if (direct.Taps() <= MostDirectTaps || axis.sigma < 4 * LeastOverlap(budget.inside / 2, axis.order))
    {
      return { { direct }, {}, Text("direct, ", direct.Taps(), " taps") };
    }
  }
  return PlanHierarchy(axis, budget.inside, domain.first);
}

void
VerifyTolerance(double tolerance)
{
  if (!(tolerance >= 1e-10 && tolerance <= 0.1))
  {
    Refuse("Tolerance is ", tolerance, "; it must be from 1e-10 to 0.1.");
  }
}

/** Asks for double where the rounding of float would spoil the tolerance. */
Workload
ForTolerance(Workload workload, double tolerance)
{
  workload.output = tolerance < 5e-6 ? SampleType::Double : workload.output;
  return workload;
}

Budget
ShareOut(double tolerance, Coordinate axes)
{
  return { 0.9 * tolerance, 0.9 * tolerance / static_cast<double>(std::max<Coordinate>(axes, 1)) };
}
} // namespace

std::vector<double>
SampledGaussian(double sigma, unsigned order, Coordinate taps)
{
  sigma = std::max(sigma, 0.1); // Narrower ones are the same to rounding, but underflow.
  const auto          offset = [&](Coordinate i) { return static_cast<double>(2 * i + 1 - taps) / 2; };
  std::vector<double> weights(taps);
  double              sum = 0;
  double              variance = 0;
  for (Coordinate i = 0; i < taps; ++i)
  {
    weights[i] = std::exp(-0.5 * offset(i) * offset(i) / (sigma * sigma));
    sum += weights[i];
    variance += weights[i] * offset(i) * offset(i);
  }
  double moment = 0;
  for (Coordinate i = 0; i < taps; ++i)
  {
    const double x = offset(i);
    weights[i] *= std::array{ 1.0, x, x * x - variance / sum }.at(order);
    moment += weights[i] * std::array{ 1.0, x, x * x / 2 }.at(order);
  }
  for (double & weight : weights)
  {
    weight /= moment;
  }
  return weights;
}

DescribedStep
PlanGaussian(const GaussianRequest & request)
{
  VerifyTolerance(request.tolerance);
  const Workload workload = ForTolerance(request.workload, request.tolerance);

  Coordinate active = 0;
  unsigned   dimension = 1;
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    active += request.axes[axis].sigma > 0 && request.domain.size[axis] > 1 ? 1 : 0;
    dimension = request.axes[axis].sigma > 0 || request.domain.size[axis] > 1 ? axis + 1 : dimension;
  }
  std::array<AxisPlan, MaximumDimension> plans;
  std::size_t                            levels = 0;
  std::string                            text;
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    plans[axis] = PlanAxis(request.axes[axis], ShareOut(request.tolerance, active), request.domain.Along(axis));
    levels = std::max(levels, plans[axis].expansions.size());
    text += axis < dimension ? Text("Axis ", axis, ": ", plans[axis].text, ". ") : "";
  }

  // Down and up again. Direct axes are filtered on the way to the coarsest grid, where that costs least.
  std::vector<AxisFilters> passes(std::max<std::size_t>(2 * levels, 1));
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    const AxisPlan & plan = plans[axis];
    for (std::size_t level = 0; level < plan.expansions.size(); ++level)
    {
      passes[level][axis] = { plan.reductions[level] };
      passes[passes.size() - 1 - level][axis] = { plan.expansions[level] };
    }
    if (plan.expansions.empty())
    {
      passes[(passes.size() - 1) / 2][axis] = plan.reductions;
    }
  }
  std::vector<StepPointer> steps;
  steps.reserve(passes.size());
  for (AxisFilters & filters : passes)
  {
    steps.push_back(SeparableStep(std::move(filters), workload));
  }
  text.pop_back();
  return { Chain(std::move(steps), RealWorkType(workload)), text };
}

StepPointer
WithinMask(const StepPointer & smooth, const Workload & workload)
{
  // No weight is negative, so the quotient is a true mean of pixels within the mask, however few.
  const auto ones = [](Source source) {
    static float one = 1;
    source.view = {
      reinterpret_cast<std::byte *>(&one), SampleType::Float, source.view.components, source.view.box, {}
    };
    return source;
  };
  return Combine(smooth, Combination::Quotient, WithSource(smooth, ones), RealWorkType(workload));
}

StepPointer
PlanShrink(const std::vector<Coordinate> & factors, double tolerance, const Workload & workload)
{
  AxisFilters filters;
  for (std::size_t axis = 0; axis < factors.size(); ++axis)
  {
    const Coordinate factor = factors[axis];
    if (factor < 1 || factor > LargestFactor)
    {
      Refuse("Schedule holds the factor ", factor, "; each must be from 1 to ", LargestFactor, '.');
    }
    std::vector<double> weights = TruncatedGaussian(static_cast<double>(factor) / 2,
                                                    0,
                                                    factor % 2 == 0,
                                                    ShareOut(tolerance, static_cast<Coordinate>(factors.size())));
    const Coordinate    first = (factor - static_cast<Coordinate>(weights.size())) / 2;
    filters.at(axis) = { AxisFilter::Correlation(first, std::move(weights), factor) };
  }
  return SeparableStep(std::move(filters), ForTolerance(workload, tolerance));
}
} // namespace itk::fastfiltering
