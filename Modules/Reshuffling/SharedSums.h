#pragma once

#include "Engine/Kernel.h"
#include "Engine/Network.h"

#include <cmath>
#include <optional>

namespace itk::fastfiltering
{
/** Reshuffling by whole lines, which saves additions as well as multiplications.
 *
 * The kernel's lines along its last axis are summed once for each that is distinct up to a factor. What remains is a
 * kernel of such sums with one axis fewer, which is treated alike. Starting at the last axis leaves the input as the
 * only buffer that keeps whole planes. With `exact`, all weights stay integers.
 *
 * Gives up as soon as it is plain that the network would have over `mostTerms` terms. */
std::optional<Network>
SharedSumsNetwork(const Kernel & kernel, bool exact, double mostTerms = HUGE_VAL);
} // namespace itk::fastfiltering
