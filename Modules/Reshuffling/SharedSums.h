#pragma once

#include "Engine/Kernel.h"
#include "Engine/Network.h"

namespace itk::fastfiltering
{
/** Reshuffling by whole lines, which saves additions as well as multiplications.
 *
 * The kernel's lines along its last axis are summed once for each that is distinct up to a factor. What remains is a
 * kernel of such sums with one axis fewer, which is treated alike. Starting at the last axis leaves the input as the
 * only buffer that keeps whole planes. With `exact`, all weights stay integers. */
Network
SharedSumsNetwork(const Kernel & kernel, bool exact);
} // namespace itk::fastfiltering
