#pragma once

#include "Core/Kernel.h"

#include <optional>

namespace itk::fastfiltering
{
/** A line of weights for each axis. */
using Factors = std::array<std::vector<double>, MaximumDimension>;

/** The lines whose outer product equals the kernel to a relative error of `slack`, and has the same zeros. With
 * `exact`, an integer kernel gets integer lines. */
std::optional<Factors>
Factorize(const Kernel & kernel, bool exact, double slack);
} // namespace itk::fastfiltering
