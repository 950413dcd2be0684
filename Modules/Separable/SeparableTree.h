#pragma once

#include "Engine/Precision.h"
#include "Engine/Step.h"
#include "Separable/PassOrder.h"

namespace itk::fastfiltering
{
/** The traversal by axis passes, fused: each tile is read once and written once. With no filters, it copies. */
StepPointer
SeparableStep(AxisFilters filters, const Workload & workload);

/** The type in which to hold real results between steps. */
WorkType
RealWorkType(const Workload & workload);
} // namespace itk::fastfiltering
