#pragma once

#include "Stencil/ErrorBudget.h"

namespace itk::fastfiltering
{
/** A short sum of separable kernels: the singular value decomposition in 2-D, and a tensor train in more dimensions
 * (Oseledets, "Tensor-Train Decomposition"). Each axis has a few sums, which filter the sums of the next higher axis.
 * Lines and tails of lines that matter little are dropped. */
std::optional<StencilGraph>
LowRankGraph(const ErrorBudget & budget);
} // namespace itk::fastfiltering
