#pragma once

#include "Stencil/ErrorBudget.h"

namespace itk::fastfiltering
{
/** Drops the smallest weights, and shares the lines of the rest. */
std::optional<Network>
TrimmedNetwork(const Allowance & allowance);

/** Rounds the weights to few levels, of which 0 is one, so that runs and lines repeat. */
std::optional<Network>
QuantizedNetwork(const Allowance & allowance);
} // namespace itk::fastfiltering
