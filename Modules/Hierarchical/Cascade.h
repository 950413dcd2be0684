#pragma once

#include "Stencil/ErrorBudget.h"

namespace itk::fastfiltering
{
/** Approximates a wide, smooth kernel by levels of Burt's hierarchy and a small dilated kernel, whose graph
 * `approximateCoarse` makes. No level is subsampled, so the whole is a true convolution. */
std::optional<StencilGraph>
CascadeGraph(const ErrorBudget & budget, Approximation approximateCoarse);
} // namespace itk::fastfiltering
