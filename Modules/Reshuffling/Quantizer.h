#pragma once

#include "Engine/Rows.h"
#include "Stencil/ErrorBudget.h"

namespace itk::fastfiltering
{
/** The kernel of at most `levels` distinct non-zero values that is nearest in the least-squares sense.
 * Zeros stay zero, and the sum is kept. */
Kernel
Quantize(const Kernel & kernel, std::size_t levels);

/** The most by which the results of two kernels on one window differ, for inputs in `range`. Some input attains it. */
double
ErrorBound(const Kernel & exact, const Kernel & approximate, const Range & range);

/** Drops the smallest weights, and makes a SharedSumsGraph of the rest. */
std::optional<StencilGraph>
TrimmedGraph(const ErrorBudget & budget);

/** Rounds the weights to few levels, of which 0 is one, so that runs and lines repeat. */
std::optional<StencilGraph>
QuantizedGraph(const ErrorBudget & budget);
} // namespace itk::fastfiltering
