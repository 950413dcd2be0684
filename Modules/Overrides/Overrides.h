#pragma once

#include "Core/Kernel.h"
#include "Engine/Operator.h"

/** Plans that give the results of ITK's own filters, with their quirks. Each refuses where it cannot promise that. */
namespace itk::fastfiltering
{
OperatorPointer
PlanStockMorphology(const MorphologyRequest & request, const Kernel & members, const Workload & workload);

OperatorPointer
PlanStockGradient(const Kernel & members, const Workload & workload);

OperatorPointer
PlanStockBinary(const BinaryRequest & request, const Kernel & members, const Workload & workload);

OperatorPointer
PlanStockMedian(const Box & window, const Workload & workload);

OperatorPointer
PlanStockMean(const Box & window, const Workload & workload);

/** Correlates with the centred `taps` of each of the first axes. */
OperatorPointer
PlanStockGaussian(const std::vector<std::vector<double>> & taps, const Workload & workload);

OperatorPointer
PlanStockRecursion(const RecursionRequest & request, const Workload & workload);

OperatorPointer
PlanStockConvolution(Kernel kernel, Workload workload);
} // namespace itk::fastfiltering
