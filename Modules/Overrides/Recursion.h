#pragma once

#include "Engine/Operator.h"

namespace itk::fastfiltering
{
/** ITK's recursion along an axis, on many lines at once. It forms the same sums in double in the same order, and so
 * gives the same bits. The target must span the axis, and may be the source. */
OperatorPointer
PlanRecursion(const RecursionRequest & request);
} // namespace itk::fastfiltering
