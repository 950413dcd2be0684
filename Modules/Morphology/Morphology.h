#pragma once

#include "Engine/Operator.h"
#include "Morphology/Element.h"

namespace itk::fastfiltering
{
/** Reshuffling with the maximum or the minimum in place of the sum. It has a border of its own, not the workload's. */
OperatorPointer
PlanMorphology(const MorphologyRequest & request, const Element & element, const Workload & workload);

/** ITK's binary dilation or erosion, on one bit for each pixel. */
OperatorPointer
PlanBinaryMorphology(const BinaryRequest & request, const Kernel & members, const Workload & workload);
} // namespace itk::fastfiltering
