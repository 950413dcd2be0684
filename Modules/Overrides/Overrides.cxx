#include "Overrides/Overrides.h"

#include "Convolution/Planner.h"
#include "Core/Text.h"
#include "Engine/Compose.h"
#include "Median/Median.h"
#include "Morphology/Morphology.h"
#include "Overrides/IntegerRules.h"
#include "Overrides/Recursion.h"
#include "Separable/SeparableTree.h"

#include <cmath>

namespace itk::fastfiltering
{
namespace
{
void
VerifyHeldByDouble(const Workload & workload)
{
  if (std::max(TraitsOf(workload.input).digits, TraitsOf(workload.output).digits) > 53)
  {
    Refuse("The pixels have more digits than a double.");
  }
}

void
VerifySameType(const Workload & workload)
{
  if (workload.input != workload.output)
  {
    Refuse("ITK casts the ", NameOf(workload.input), " pixels to ", NameOf(workload.output), '.');
  }
  VerifyHeldByDouble(workload);
}

void
VerifyRealOutput(const Workload & workload)
{
  if (TraitsOf(workload.output).isInteger)
  {
    Refuse("ITK truncates to ", NameOf(workload.output), ", so the last bit of a sum can change a grey level.");
  }
  VerifyHeldByDouble(workload);
}
} // namespace

OperatorPointer
PlanStockMorphology(const MorphologyRequest & request, const Kernel & members, const Workload & workload)
{
  VerifySameType(workload);
  const bool hasTwoPasses = request.operation == Operation::Opening || request.operation == Operation::Closing;
  if (hasTwoPasses && Mirrored(members).weights != members.weights)
  {
    Refuse("The element is not symmetric, and ITK does not mirror it for the second pass.");
  }
  return PlanMorphology(request, { members, {} }, workload);
}

OperatorPointer
PlanStockGradient(const Kernel & members, const Workload & workload)
{
  VerifySameType(workload);
  if (members.At({}) == 0)
  {
    Refuse("The element lacks its centre, and ITK's algorithms disagree where it misses the image.");
  }
  const SampleType type = ExactRealType(workload);
  const auto       extreme = [&](Operation operation) {
    return Branch{ PlanMorphology({ operation }, { members, {} }, { workload.input, type, workload.size }) };
  };
  return Described(Fuse(Parallel({ extreme(Operation::Dilate), extreme(Operation::Erode) }),
                        Map(WrappedDifference(workload.input), type),
                        type),
                   Text("Dilation less erosion, by shared lines of an element of ", members.CountTaps(), " pixels."));
}

OperatorPointer
PlanStockBinary(const BinaryRequest & request, const Kernel & members, const Workload & workload)
{
  VerifySameType(workload);
  return PlanBinaryMorphology(request, members, workload);
}

OperatorPointer
PlanStockMedian(const Box & window, const Workload & workload)
{
  VerifySameType(workload);
  return PlanMedian({ window, std::vector<double>(Volume(window.size), 1) }, 0.5, workload);
}

OperatorPointer
PlanStockMean(const Box & window, const Workload & workload)
{
  // Sums of integers are exact in double, in any order. So their truncated mean is ITK's.
  const bool truncates = TraitsOf(workload.output).isInteger;
  truncates ? VerifySameType(workload) : VerifyRealOutput(workload);
  if (workload.output == SampleType::Bool)
  {
    Refuse("ITK casts the mean to bool.");
  }
  if (truncates && std::ldexp(Samples(window), TraitsOf(workload.input).digits) > 0x1p53)
  {
    Refuse("A sum of ", Samples(window), " pixels may not fit in a double.");
  }
  AxisFilters filters;
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    if (const Coordinate taps = window.size[axis]; taps > 1)
    {
      filters[axis] = { AxisFilter::Centred(std::vector(taps, truncates ? 1 : 1 / static_cast<double>(taps)), 1) };
    }
  }
  if (!truncates)
  {
    return Described(SeparableTree({ filters }, workload), "Means along each axis, fused.");
  }
  const SampleType type = SampleType::Double;
  return Described(Fuse(SeparableTree({ filters }, { workload.input, type, workload.size }),
                        Map(TruncatedQuotient(Samples(window)), type),
                        type),
                   "Exact sums along each axis, fused, and their truncated quotient.");
}

OperatorPointer
PlanStockGaussian(const std::vector<std::vector<double>> & taps, const Workload & workload)
{
  VerifyRealOutput(workload);
  if (workload.hasBorderValues)
  {
    Refuse("The constant of the boundary condition is not 0.");
  }
  AxisFilters filters;
  for (std::size_t axis = 0; axis < taps.size(); ++axis)
  {
    filters[axis] = { AxisFilter::Centred(taps[axis], 1) };
  }
  return Described(SeparableTree({ filters }, workload), "ITK's taps along each axis, fused.");
}

OperatorPointer
PlanStockRecursion(const RecursionRequest & request, const Workload & workload)
{
  if (TraitsOf(workload.output).isInteger)
  {
    Refuse("ITK casts to ", NameOf(workload.output), ", which is not defined where the result overshoots.");
  }
  VerifyHeldByDouble(workload);
  return PlanRecursion(request);
}

OperatorPointer
PlanStockConvolution(Kernel kernel, Workload workload)
{
  VerifyRealOutput(workload);
  // Sums in float may err by 7e-6 of the norm times the largest input, and the promise is 1e-5 of the largest input.
  if (kernel.Norm() > 1.25 || workload.hasBorderValues)
  {
    workload.output = SampleType::Double;
  }
  return PlanConvolution({ std::move(kernel), workload, Method::Automatic }).plan;
}
} // namespace itk::fastfiltering
