#pragma once

#include "Engine/Operator.h"
#include "GrayCode/Orderings.h"

namespace itk::fastfiltering
{
/** Convolves a scalar input with each of the kernels, into the components of the output.
 *
 * Integers use the paper's recurrence. Its updates have poles on the unit circle, so in floating point it would lose
 * every digit. Other data use a traversal of the tree of kernels, which also takes about two additions a kernel. */
OperatorPointer
PlanBank(const Family & family, Ordering kernels, const Workload & workload);
} // namespace itk::fastfiltering
