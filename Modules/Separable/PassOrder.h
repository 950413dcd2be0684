#pragma once

#include "Separable/AxisFilter.h"

namespace itk::fastfiltering
{
/** For each axis, the filters to apply along it, in turn. */
using AxisFilters = PerAxis<std::vector<AxisFilter>>;

/** The passes of several separable filters of one input, in the order in which they run. Filters that begin with the
 * same passes share them, so the passes form a tree.
 *
 * Passes across rows go from the second axis to the last, each keeping a ring of slices of the one before. Passes
 * along rows cost the most, so they come after those of the second axis, unless these expand it. */
struct PassOrder
{
  struct Node
  {
    AxisFilter  filter;
    std::size_t parent; // the node of the pass before that it reads; 0 for the source
  };

  /** One depth of the tree. The nodes of the last pass are the branches, in their order. */
  struct AxisPass
  {
    [[nodiscard]] Interval
    InputRegion(const Interval & outputs) const;

    unsigned          axis;
    std::vector<Node> nodes{};
    std::size_t       parents = 1;
    Coordinate        depth = 0; // slices that a band reads
  };

  /** What a pass reads for one tile. */
  struct Input
  {
    Box        box;
    Interval   domain; // The pass applies the border rule beyond this. If it is unbounded, the source's reader does.
    Coordinate depth;  // slices in its ring
  };

  /** What a tile costs. */
  struct Load
  {
    double arithmetic; // cycles: the sum of RowCycles
    double work;       // with the reading and writing
    double cycles;     // with cache misses too
    double bytes;      // of rings and lines
  };

  PassOrder(const std::vector<AxisFilters> & branches, BorderRule rule);

  /** For an image of so many components, with its rows flattened. */
  [[nodiscard]] PassOrder
  Flattened(Coordinate components) const;

  /** For each pass, and last for the tile itself. Of an axis that some pass has filtered, the domain is its support. */
  [[nodiscard]] std::vector<Input>
  Inputs(const Box & tile, const Box & domain) const;

  [[nodiscard]] Box
  OutputSupport(Box domain) const;

  [[nodiscard]] Load
  Predict(const Box & tile, const Box & domain, Coordinate sampleBytes) const;

  /** What the width of a tile must be a multiple of: whole pixels, and whole vectors unless those would read far. */
  [[nodiscard]] Coordinate
  WidthStep(Coordinate lanes) const;

  /** For a filter along an axis that makes one row of so many vectors. */
  static double
  RowCycles(const AxisFilter & filter, unsigned axis, double vectors);

  std::vector<AxisPass> passes;
  BorderRule            border;
  Coordinate            pixelSamples = 1; // of flattened rows, whose border only the reader can fill
};
} // namespace itk::fastfiltering
