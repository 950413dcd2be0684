#include "Hierarchical/Stencils.h"
#include "Engine/AxisOrder.h"
#include "Separable/SeparableTree.h"
#include "Stencil/StencilOperator.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace itk::fastfiltering
{
namespace
{
/** Appends a stencil to the filters of its axis. Returns false if its taps are not on a line along one axis. */
bool
Append(const Stencil & stencil, AxisFilters & filters)
{
  Box window;
  for (const Term & term : stencil)
  {
    window = Hull(window, { term.offset });
  }
  const auto axis =
    static_cast<unsigned>(std::max_element(window.size.begin(), window.size.end()) - window.size.begin());
  if (Samples(window) != static_cast<double>(window.size[axis]))
  {
    return false;
  }
  const auto [low, high] = std::minmax_element(
    stencil.begin(), stencil.end(), [&](const Term & a, const Term & b) { return a.offset[axis] < b.offset[axis]; });
  Coordinate dilation = 0;
  for (const Term & term : stencil)
  {
    dilation = std::gcd(dilation, term.offset[axis] - low->offset[axis]);
  }
  dilation = std::max<Coordinate>(dilation, 1);
  std::vector<double> weights((high->offset[axis] - low->offset[axis]) / dilation + 1);
  for (const Term & term : stencil)
  {
    weights[(term.offset[axis] - low->offset[axis]) / dilation] = term.weight;
  }
  filters[axis].push_back(AxisFilter::Correlation(low->offset[axis], std::move(weights), 1, dilation));
  return true;
}

/** A cascade also computes a halo beyond the image. If that dominates, the folded equivalent kernel is cheaper. */
void
FoldIfCheaper(std::vector<AxisFilter> & filters, Coordinate length)
{
  double width = 1;
  double taps = 0;
  for (const AxisFilter & filter : filters)
  {
    width += static_cast<double>(filter.Window(0).Size() - 1);
    taps += filter.Taps() + 4;
  }
  const auto pixels = static_cast<double>(length);
  if (filters.size() > 1 && std::min(width, 2 * pixels) < 1.5 * taps * (1 + width / (2 * pixels)))
  {
    filters = { Fold(
      std::accumulate(filters.begin() + 1, filters.end(), filters.front(), Compose), length, BorderRule::Replicate) };
  }
}

OperatorPointer
StencilsAsGraph(const std::vector<Stencil> & stencils, const Workload & workload)
{
  const AxisOrder order(workload.size);
  StencilGraph    graph;
  Buffer          buffer = InputBuffer;
  double          norm = 1;
  for (Stencil stencil : stencils)
  {
    double sum = 0;
    for (Term & term : stencil)
    {

      sum += std::abs(term.weight);
      term = { buffer, order.Apply(term.offset), term.weight };
    }
    buffer = graph.Add(std::move(stencil));

    norm *= sum;
  }
  return order.Restore(PlanStencil(std::move(graph), order.Apply(workload), { workload, norm, false }));
}
} // namespace

Stencil
LineStencil(const Index & first, const Index & along, const std::vector<double> & weights)
{
  Stencil stencil;
  Index   offset = first;
  for (const double weight : weights)
  {
    stencil.push_back({ InputBuffer, offset, weight });
    offset = offset + along;
  }
  return stencil;
}

OperatorPointer
PlanStencils(const std::vector<Stencil> & stencils, const Box & domain, const Workload & workload)
{
  AxisFilters filters;
  for (const Stencil & stencil : stencils)
  {
    if (!Append(stencil, filters))
    {
      return StencilsAsGraph(stencils, workload);
    }
  }
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    FoldIfCheaper(filters[axis], domain.size[axis]);
  }
  return SeparableTree({ std::move(filters) }, workload);
}
} // namespace itk::fastfiltering
