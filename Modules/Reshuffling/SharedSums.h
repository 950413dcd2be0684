#pragma once

#include "Core/Kernel.h"
#include "Stencil/StencilGraph.h"

#include <cmath>
#include <optional>

namespace itk::fastfiltering
{
/** Which multiples of a line share its sum. */
enum class Multiples : std::uint8_t
{
  Real,
  Integer, // All weights stay integers.
  None     // Each weight is 1 or one of the kernel's.
};

inline Multiples
MultiplesFor(bool exact)
{
  return exact ? Multiples::Integer : Multiples::Real;
}

/** Reshuffling by whole lines, which saves additions as well as multiplications.
 *
 * Lines along the kernel's last axis that are equal up to a factor share one sum. What remains is a kernel of such
 * sums with one axis fewer, which is treated alike. Starting at the last axis leaves the input as the only buffer that
 * keeps whole planes.
 *
 * Gives up as soon as the graph is sure to have over `mostTerms` terms. */
std::optional<StencilGraph>
SharedSumsGraph(const Kernel & kernel, Multiples multiples, double mostTerms = HUGE_VAL);
} // namespace itk::fastfiltering
