#pragma once

#include "Engine/AxisOrder.h"
#include "Stencil/StencilGraph.h"

namespace itk::fastfiltering
{
/** A long, straight detector in 2-D, most of which is made only on every so many rows: the rungs.
 *
 * A long sum of copies changes slowly along the structure, so the rungs hold all of it. Each pixel then sums a few
 * copies of those, wherever they lie. Offsets are in `order`, in which the structure crosses the rows steeply. */
struct Ladder
{
  using Terms = std::vector<Term>;

  AxisOrder          order;
  Coordinate         period;   // Rung m is row m * period.
  Terms              rung{};   // on the bases
  Terms              blur{};   // along a rung
  std::vector<Terms> rows{};   // on the rungs, for row m * period + i; offsets count rungs from m
  Box                window{}; // in pixels: from any row to the rungs that it reads
};
} // namespace itk::fastfiltering
