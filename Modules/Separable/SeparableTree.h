#pragma once

#include "Engine/Precision.h"
#include "Separable/PassOrder.h"

namespace itk::fastfiltering
{
/** Separable filters of one source, with a target for each. Passes that they have in common are run once, and each tile
 * is read once and written once. The branches must resample alike. One with no filters copies. */
OperatorPointer
SeparableTree(std::vector<AxisFilters> branches, const Workload & workload);
} // namespace itk::fastfiltering
