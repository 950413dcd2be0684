#pragma once

#include "Core/Kernel.h"

#include <optional>

namespace itk::fastfiltering
{
/** A line of weights for each axis. */
using Factors = std::array<std::vector<double>, MaximumDimension>;

/** The lines whose outer product is the kernel, with the same zeros, and within `slack` of its norm.
 * With `exact`, those of an integer kernel are integers. */
std::optional<Factors>
Factorize(const Kernel & kernel, bool exact, double slack);
} // namespace itk::fastfiltering
