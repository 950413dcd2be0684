#include "Convolution/Spatial.h"
#include "Core/Factors.h"
#include "Separable/SeparableTree.h"
#include "Stencil/StencilOperator.h"

namespace itk::fastfiltering
{

StencilGraph
DirectGraph(const Kernel & kernel)
{
  std::vector<Term> terms;
  terms.reserve(kernel.CountTaps());
  kernel.ForEachTap([&](const Index & offset, double weight) { terms.push_back({ InputBuffer, offset, weight }); });
  StencilGraph graph;
  graph.Add(std::move(terms));
  return graph;
}

std::optional<StencilGraph>
SeparableGraph(const Kernel & kernel, const Precision & precision)
{
  if (kernel.CountTaps() == 0)
  {
    return DirectGraph(kernel);
  }
  const std::optional<Factors> factors = Factorize(kernel, precision.IsExact(), precision.KernelSlack());
  if (!factors)
  {
    return std::nullopt;
  }
  // From the last axis to the first, so that only the input keeps whole planes.
  StencilGraph graph;
  Buffer       buffer = InputBuffer;
  for (unsigned axis = MaximumDimension; axis-- > 0;)
  {
    if (axis == 0 || kernel.window.start[axis] != 0 || (*factors)[axis] != std::vector<double>{ 1 })
    {
      buffer = graph.AddAxisPass(buffer, axis, kernel.window.start[axis], (*factors)[axis]);
    }
  }
  return graph;
}

OperatorPointer
PlanSeparable(const Kernel & kernel, const Workload & workload, const Precision & precision)
{
  const std::optional<StencilGraph> graph = SeparableGraph(kernel, precision);
  if (!graph)
  {
    return nullptr;
  }
  OperatorPointer plan = PlanStencil(*graph, workload, precision);

  // Axis passes support no constant or callback border. They also round where a stencil graph is exact, spread a NaN
  // through zero taps, and gain nothing on a kernel of few planes.
  constexpr Coordinate fewPlanes = 5;
  const Index &        size = kernel.window.size;
  if (workload.hasBorderValues || precision.IsExact() || kernel.CountTaps() < Volume(size) ||
      Volume(size) / (size[0] * size[1]) <= fewPlanes)
  {
    return plan;
  }
  // All passes but the last have norm 1, so that a mean of huge values cannot overflow on the way.
  AxisFilters filters;
  for (const Stage & stage : graph->Stages())
  {
    const Box &  line = stage.reads.front().window;
    const auto   axis = std::max_element(line.size.begin(), line.size.end()) - line.size.begin();
    Kernel       pass{ line, stage.weights };
    const double scale = (&stage == &graph->Stages().back() ? kernel.Norm() : 1) / pass.Norm();
    std::for_each(pass.weights.begin(), pass.weights.end(), [=](double & weight) { weight *= scale; });
    filters[axis].push_back(AxisFilter::Correlation(line.start[axis], pass.weights));
  }
  const OperatorPointer passes = SeparableTree({ filters }, workload);
  return passes->CyclesPerSample(workload.size) < plan->CyclesPerSample(workload.size) ? passes : plan;
}
} // namespace itk::fastfiltering
