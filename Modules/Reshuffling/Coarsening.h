#pragma once

#include "Stencil/ErrorBudget.h"

namespace itk::fastfiltering
{
/** Drops the smallest weights, and makes a SharedSumsGraph of the rest. */
std::optional<StencilGraph>
TrimmedGraph(const ErrorBudget & budget);

/** Rounds the weights to few levels, of which 0 is one, so that runs and lines repeat. */
std::optional<StencilGraph>
QuantizedGraph(const ErrorBudget & budget);
} // namespace itk::fastfiltering
