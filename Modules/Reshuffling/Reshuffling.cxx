#include "Reshuffling/Reshuffling.h"
#include "Core/PlanTable.h"
#include "Engine/AxisOrder.h"
#include "Reshuffling/Scatter.h"
#include "Reshuffling/SharedSums.h"
#include "Stencil/StencilOperator.h"

#include <cmath>

namespace itk::fastfiltering
{
ReshufflingPlan
PlanReshuffling(const Kernel & kernel, const Workload & workload, Access access)
{
  if (access != Access::SingleOutput && access != Access::SingleInput)
  {
    Refuse("Access is ", static_cast<int>(access), "; it must be SingleOutput or SingleInput.");
  }
  const AxisOrder order(workload.size);
  const Kernel    reordered = order.Apply(kernel);
  const Workload  work = order.Apply(workload);
  const Precision precision(work, kernel.Norm(), kernel.IsInteger());
  const LinkTable table(reordered);

  OperatorPointer plan;
  const char *    form = "Single input access";
  if (access == Access::SingleInput)
  {
    plan = PlanScatter(table, work, precision);
  }
  else
  {
    const OperatorPointer groups = PlanStencil(GatherGraph(table), work, precision);
    const OperatorPointer lines =
      PlanStencil(*SharedSumsGraph(reordered, MultiplesFor(precision.IsExact())), work, precision);
    plan = lines->CyclesPerSample(work.size) < groups->CyclesPerSample(work.size) ? lines : groups;
    form = plan == lines ? "Single output access with shared lines" : "Single output access";
  }
  plan = order.Restore(plan);
  const auto axes =
    std::count_if(kernel.window.size.begin(), kernel.window.size.end(), [](Coordinate length) { return length > 1; });
  const double saved = ModelReduction(
    static_cast<unsigned>(axes), static_cast<double>(table.links.size()), static_cast<double>(table.weights.size()));
  const std::string text = PlanRow("Method", form) +
                           PlanRow("Kernel",
                                   table.links.size(),
                                   " weights with ",
                                   table.weights.size(),
                                   " distinct values; a lower NumberOfLevels gives fewer") +
                           PlanRow("Work", plan->description) +
                           PlanRow("Saving", std::lround(saved), " % of a direct sum, by Porikli's model");
  return { Described(plan, text), table.Redundancy() };
}
} // namespace itk::fastfiltering
