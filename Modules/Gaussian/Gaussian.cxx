#include "Gaussian/Gaussian.h"
#include "Core/PlanTable.h"
#include "Engine/AxisOrder.h"
#include "Engine/Combine.h"
#include "Gaussian/DifferencePlan.h"
#include "Separable/SeparableTree.h"

#include <cmath>
#include <iomanip>

namespace itk::fastfiltering
{
namespace
{
constexpr double     LargestSigma = 1e9; // pixels
constexpr Coordinate LargestFactor = 1 << 16;

/** Asks for double where the rounding of float would spoil the tolerance. */
Workload
ForTolerance(Workload workload, double tolerance)
{
  workload.output = tolerance < 5e-6 ? SampleType::Double : workload.output;
  return workload;
}

AxisBudget
ShareOut(double tolerance, Coordinate axes)
{
  return { 0.9 * tolerance, 0.9 * tolerance / static_cast<double>(std::max<Coordinate>(axes, 1)) };
}

AxisBudget
BudgetOf(const GaussianRequest & request, const Box & domain, BorderRule border)
{
  if (!(request.tolerance >= 1e-10 && request.tolerance <= 0.1))
  {
    Refuse("Tolerance is ", request.tolerance, "; it must be from 1e-10 to 0.1.");
  }
  Coordinate active = 0;
  for (unsigned axis = 0; axis < request.sigma.size(); ++axis)
  {
    active += request.sigma[axis] > 0 && (domain.size[axis] > 1 || border == BorderRule::Zero) ? 1 : 0;
  }
  return ShareOut(request.tolerance, active);
}

std::string
TableOf(const PerAxis<AxisPlan> & plans, const GaussianRequest & request)
{
  const auto  dimension = static_cast<unsigned>(request.sigma.size());
  std::string rows;
  for (unsigned first = 0, last = 0; first < dimension; first = ++last)
  {
    while (last + 1 < dimension && request.sigma[last + 1] == request.sigma[first] &&
           plans[last + 1].text == plans[first].text)
    {
      ++last;
    }
    const std::string axes = first == last ? Text("axis ", first) : Text("axes ", first, " to ", last);
    rows += PlanRow(Text("Sigma ", std::setprecision(3), request.sigma[first], ", ", axes), plans[first].text);
  }
  return rows + PlanRow("Tolerance", request.tolerance, "; a greater one shortens the kernels");
}

GaussianAxis
InPixels(const GaussianRequest & request, const Index & orders, unsigned axis, const Box & domain, BorderRule border)
{
  const double sigma = request.sigma[axis];
  const double spacing = request.spacing[axis];
  if (!(sigma >= 0 && sigma / spacing <= LargestSigma))
  {
    Refuse("Sigma is ", sigma, " on axis ", axis, "; it must be from 0 to ", LargestSigma * spacing, '.');
  }
  if (orders[axis] > 2)
  {
    Refuse("Order is ", orders[axis], " on axis ", axis, "; it must be 0, 1 or 2.");
  }
  const auto    order = static_cast<unsigned>(orders[axis]);
  const Index & highest = *std::max_element(
    request.orders.begin(), request.orders.end(), [=](const Index & a, const Index & b) { return a[axis] < b[axis]; });
  return { sigma / spacing,
           order,
           static_cast<unsigned>(highest[axis]),
           std::pow((request.normalizeAcrossScale ? sigma : 1) / spacing, order),
           domain.Along(axis),
           border };
}

/** The filters of each operator in the chain that goes down to the coarsest grid, and up again. Direct axes are
 * filtered last on the way down, where that costs least. */
std::vector<AxisFilters>
Descend(const PerAxis<AxisPlan> & plans, BorderRule border)
{
  std::size_t levels = 0;
  std::for_each(
    plans.begin(), plans.end(), [&](const AxisPlan & plan) { levels = std::max(levels, plan.expansions.size()); });

  // Where the image repeats, every coarse level would have a halo as wide as the whole kernel, on all axes at once. So
  // there an axis of several levels goes down all of them by itself, and the others follow together.
  const std::size_t        down = Repeats(border) ? 1 : std::max<std::size_t>(levels, 1);
  std::vector<AxisFilters> alone;
  std::vector<AxisFilters> chain(down + levels);
  for (const unsigned axis : { 1, 2, 3, 4, 5, 6, 7, 0 })
  {
    const auto & [reductions, expansions, text] = plans[axis];
    if (Repeats(border) && expansions.size() > 1)
    {
      alone.emplace_back()[axis] = reductions;
    }
    for (std::size_t level = 0; level < reductions.size() && reductions.size() <= down; ++level)
    {
      chain[expansions.empty() ? down - 1 : level][axis] = { reductions[level] };
    }
    for (std::size_t level = 0; level < expansions.size(); ++level)
    {
      chain.rbegin()[level][axis] = { expansions[level] };
    }
  }
  chain.insert(chain.begin(), alone.begin(), alone.end());
  return chain;
}

/** Asks for the same box of all its sources, as a tree can fill them only so. */
class OnOneBox final : public Decorator
{
public:
  using Decorator::Decorator;

  [[nodiscard]] Boxes
  InputRegions(const Boxes & targets, const Boxes & domains) const override
  {
    Boxes regions = m_Inner->InputRegions(targets, domains);
    Box   hull = regions[0];
    std::for_each(regions.begin(), regions.end(), [&](const Box & region) { hull = Hull(hull, region); });
    std::fill(regions.begin(), regions.end(), hull);
    return regions;
  }
};

/** Joins the chains of all outputs. They are one until they first differ, where a tree parts them. */
OperatorPointer
Join(const std::vector<std::vector<AxisFilters>> & chains, const Workload & workload)
{
  std::vector<OperatorPointer> operators;
  std::vector<AxisFilters>     branches;
  for (bool isShared = true; isShared && operators.size() < chains[0].size();)
  {
    branches.clear();
    std::for_each(
      chains.begin(), chains.end(), [&](const auto & chain) { branches.push_back(chain[operators.size()]); });
    isShared =
      std::equal(branches.begin() + 1, branches.end(), branches.begin()) && operators.size() + 1 < chains[0].size();
    branches.resize(isShared ? 1 : branches.size());
    operators.push_back(SeparableTree(branches, workload));
  }
  std::vector<Branch> rests;
  for (std::size_t output = 0; output < chains.size() && operators.size() < chains[0].size(); ++output)
  {
    std::vector<OperatorPointer> rest;
    std::for_each(chains[output].begin() + operators.size(), chains[output].end(), [&](const AxisFilters & filters) {
      rest.push_back(SeparableTree({ filters }, workload));
    });
    rests.push_back({ Chain(rest, RealType(workload)), static_cast<std::ptrdiff_t>(output) });
  }
  rests.empty() ? void() : operators.push_back(std::make_shared<OnOneBox>(Parallel(std::move(rests))));
  return Chain(operators, RealType(workload));
}

/** An operator on an image of ones, with the mask of the real source. */
class OnOnes final : public Decorator
{
public:
  using Decorator::Decorator;

  [[nodiscard]] PreparedOperator
  Prepare(const Sources & sources, const Boxes & targets, Workers & workers) const override
  {
    static float one = 1;
    Source       ones = sources[0];
    ones.view = { reinterpret_cast<std::byte *>(&one), SampleType::Float, ones.view.components, ones.view.box, {} };
    return m_Inner->Prepare({ ones }, targets, workers);
  }
};

/** The arguments are in the image's order of axes. The operator takes sources and targets in the order `axes`. */
OperatorPointer
PlanInOrder(const AxisOrder & axes, const GaussianRequest & request, const Workload & workload, const Box & domain)
{
  const AxisBudget                      budget = BudgetOf(request, domain, workload.border);
  std::vector<std::vector<AxisFilters>> chains;
  std::string                           text;
  for (const Index & orders : request.orders)
  {
    PerAxis<AxisPlan> plans;
    for (unsigned axis = 0; axis < request.sigma.size(); ++axis)
    {
      plans[axis] = PlanAxis(InPixels(request, orders, axis, domain, workload.border), budget);
    }
    text = chains.empty() ? TableOf(plans, request) : text;
    chains.push_back(Descend(axes.Apply(plans), workload.border));
  }
  const Workload        work = axes.Apply(ForTolerance(workload, request.tolerance));
  const OperatorPointer smooth = Join(chains, work);

  // No weight is negative, so the quotient is a true mean of pixels within the mask, however few.
  return Described(request.masked
                     ? Combine({ smooth }, Combination::Quotient, { std::make_shared<OnOnes>(smooth) }, RealType(work))
                     : smooth,
                   text);
}
} // namespace

OperatorPointer
PlanGaussian(const GaussianRequest & request, const Workload & workload, const Box & domain)
{
  return PlanInOrder({}, request, workload, domain);
}

SampleType
RealTypeFor(double tolerance, const Workload & workload)
{
  return RealType(ForTolerance(workload, tolerance));
}

OperatorPointer
MapGaussian(const GaussianRequest & request,
            const PixelFunction &   function,
            const Workload &        workload,
            const Box &             domain)
{
  const AxisBudget  budget = BudgetOf(request, domain, workload.border);
  const SampleType  type = RealTypeFor(request.tolerance, workload);
  const AxisOrder   axes(domain.size);
  PerAxis<AxisPlan> smoothing;
  DifferenceTable   differences;
  const FuseLimits  limits{ 0.7 * RingBudget, 3 }; // The rings are small, and the contract is to store nothing.
  for (unsigned axis = 0; axis < request.sigma.size(); ++axis)
  {
    if (!(request.spacing[axis] >= 1e-18 && request.spacing[axis] <= 1e18)) // Its inverse square must fit in a float.
    {
      Refuse("Input has the spacing ", request.spacing[axis], " on axis ", axis, "; it must be from 1e-18 to 1e18.");
    }
    const GaussianAxis                  first = InPixels(request, Filled(1), axis, domain, workload.border);
    const std::optional<DifferencePlan> plan = PlanDifferences(first, budget, type);
    if (!plan)
    {
      const OperatorPointer derivatives = PlanInOrder(axes, request, workload, domain);
      return Described(axes.Restore(Fuse(derivatives, Map(function, type), type, limits)), derivatives->description);
    }
    smoothing[axis] = plan->smoothing;
    differences[axis] = plan->differences;
  }
  const OperatorPointer smooth =
    Join({ Descend(axes.Apply(smoothing), workload.border) }, axes.Apply(ForTolerance(workload, request.tolerance)));
  const OperatorPointer map = MapDifferences(axes.Apply(differences), axes.Apply(request.orders), function, type);
  return Described(axes.Restore(Fuse(smooth, map, type, limits)), TableOf(smoothing, request));
}

OperatorPointer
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
  return SeparableTree({ std::move(filters) }, ForTolerance(workload, tolerance));
}
} // namespace itk::fastfiltering
