#pragma once

#include "Stencil/ErrorBudget.h"

namespace itk::fastfiltering
{
/** A short sum of separable kernels: the singular value decomposition in 2-D, and above that a train of them
 * (Oseledets, "Tensor-Train Decomposition"). Each axis has a few sums, over lines of the sums of the axis after it.
 * Lines and their tails that matter little are left out. */
std::optional<StencilGraph>
LowRankGraph(const ErrorBudget & budget);
} // namespace itk::fastfiltering
