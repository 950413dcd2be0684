#pragma once

#include "Engine/AxisOrder.h"
#include "Stencil/StencilGraph.h"

namespace itk::fastfiltering
{
/** A long, straight 2-D detector in two stages. The first runs only on every `period`-th row: the coarse rows.
 *
 * A long sum of copies varies slowly along the structure, so the coarse rows sample it well enough. Each pixel then
 * sums a few shifted copies of them. Offsets are in `order`, in which the structure crosses the rows steeply. */
struct RowDecimatedSum
{
  using Terms = std::vector<Term>;

  AxisOrder          order;
  Coordinate         period;      // Coarse row m is row m * period.
  Coordinate         step = 1;    // The basis images are steered on every so many rows.
  Terms              coarseRow{}; // on those; offsets count them
  Terms              blur{};      // along a coarse row
  std::vector<Terms> rows{};      // on the coarse rows, for row m * period + i; offsets count coarse rows from m
  Box                window{};    // in pixels: from any row to the coarse rows that it reads
};
} // namespace itk::fastfiltering
