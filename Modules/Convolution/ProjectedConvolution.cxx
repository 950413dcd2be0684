#include "Convolution/ProjectedConvolution.h"
#include "Core/Text.h"
#include "GrayCode/Projection.h"
#include "Stencil/StencilOperator.h"

namespace itk::fastfiltering
{
ProjectedConvolution
PlanProjection(const ConvolutionRequest & request, std::size_t count)
{
  const auto & [kernel, workload, method, back, tolerance] = request;
  if (!(tolerance >= 0 && tolerance < 1))
  {
    Refuse("Tolerance is ", tolerance, "; it must be at least 0, and less than 1.");
  }
  if (tolerance > 0 && count > 0)
  {
    Refuse("Tolerance is ", tolerance, ", but NumberOfKernels is ", count, "; one of them must be 0.");
  }
  const Projection  projection(kernel);
  const std::size_t kept = count > 0 ? std::min(count, projection.Count()) : projection.CountFor(tolerance);
  const Kernel      approximation = projection.Approximation(kept);

  // A few projections sum to a piecewise constant kernel, which other methods may run faster than the tree.
  OperatorPointer plan = PlanConvolution({ approximation, workload, method, back }).plan;
  std::string     text = "Their sum as one kernel. " + plan->description;
  if (const double cycles = plan->CyclesPerSample(workload.size);
      kept < projection.Count() && static_cast<double>(kept) < 4 * cycles)
  {
    const OperatorPointer tree =
      PlanStencil(projection.ToGraph(kept), workload, { workload, approximation.Norm(), false });
    if (tree->CyclesPerSample(workload.size) < cycles)
    {
      plan = tree;
      text = Text("Tree traversal: ", tree->description, '.');
    }
  }
  return { Described(plan, Text(kept, " of ", projection.Count(), " projections. ", text)),
           kept,
           RelativeError(kernel, approximation) };
}
} // namespace itk::fastfiltering
