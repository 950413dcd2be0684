#pragma once

#include "Stencil/ErrorBudget.h"

namespace itk::fastfiltering
{
/** A wide, smooth kernel as levels of Burt's hierarchy and a small kernel with its taps far apart. `approximateCoarse`
 * makes the graph of that one. Every level keeps all its pixels, so the whole is a true convolution. */
std::optional<StencilGraph>
CascadeGraph(const ErrorBudget & budget, Approximation approximateCoarse);
} // namespace itk::fastfiltering
