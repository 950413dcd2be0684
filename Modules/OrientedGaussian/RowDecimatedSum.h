#pragma once

#include "Engine/AxisOrder.h"
#include "Stencil/StencilGraph.h"

namespace itk::fastfiltering
{
/** A long, straight detector in 2-D, most of which is made only on every so many rows: the kept rows.
 *
 * A long sum of copies changes slowly along the structure, so the kept rows hold all of it. Each pixel then sums a few
 * copies of those, wherever they lie. Offsets are in `order`, in which the structure crosses the rows steeply. */
struct RowDecimatedSum
{
  using Terms = std::vector<Term>;

  AxisOrder          order;
  Coordinate         period;    // Kept row m is row m * period.
  Terms              keptRow{}; // on the bases
  Terms              blur{};    // along a kept row
  std::vector<Terms> rows{};    // on the kept rows, for row m * period + i; offsets count kept rows from m
  Box                window{};  // in pixels: from any row to the kept rows that it reads
};
} // namespace itk::fastfiltering
