#pragma once

#include "Engine/Operator.h"
#include "GrayCode/Orderings.h"

namespace itk::fastfiltering
{
/** Convolves a scalar input with each of the kernels, into the components of the output.
 *
 * Integers take the paper's recurrence. Each of its updates has poles on the unit circle, so in floating point it
 * would lose every digit; other data walk the tree of the kernels instead, at about the same two additions each. */
OperatorPointer
PlanBank(const Family & family, Ordering kernels, const Workload & workload);
} // namespace itk::fastfiltering
