#pragma once

#include "Separable/AxisFilter.h"

namespace itk::fastfiltering
{
/** For each axis, the filters to apply along it, in turn. */
using AxisFilters = std::array<std::vector<AxisFilter>, MaximumDimension>;

/** The passes of a separable filter, in the order in which they run, for an input on a given domain.
 *
 * Passes across rows go from the second axis to the last, each keeping a ring of slices of the one before. Passes
 * along rows cost the most, so they come after those of the second axis, unless these expand it. */
struct PassOrder
{
  struct AxisPass
  {
    unsigned           axis;
    const AxisFilter * filter;
    Interval           domain; // of its input, which is constant beyond
    Coordinate         depth;  // slices that a band reads
  };

  /** What a tile costs. */
  struct Load
  {
    double arithmetic; // cycles: the sum of PassCycles
    double work;       // with the reading and writing
    double cycles;     // with cache misses too
    double bytes;      // of rings
  };

  PassOrder(const AxisFilters & filters, const Box & domain);

  /** The box that each pass reads, and last the tile. */
  [[nodiscard]] std::vector<Box>
  Boxes(const Box & tile) const;

  [[nodiscard]] Load
  Predict(const Box & tile, Coordinate sampleBytes) const;

  /** For a pass that makes so many rows of so many vectors. */
  static double
  PassCycles(const AxisPass & pass, double rows, double vectors);

  std::vector<AxisPass> passes;
};
} // namespace itk::fastfiltering
