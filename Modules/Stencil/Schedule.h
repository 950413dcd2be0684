#pragma once

#include "Stencil/StencilGraph.h"

namespace itk::fastfiltering
{
/** The rings with which StencilExecutor takes a tile of one size through a graph, and what that costs. */
struct Schedule
{
  struct Ring
  {
    Box        window;    // the offsets from an output pixel at which the buffer is needed
    Coordinate lead;      // rows ahead of the output
    Coordinate depth;     // rows kept
    Coordinate originX;   // the offset along the first axis that column 0 stands for
    double     rowCycles; // predicted, to make one row
  };

  /** `windows` are the graph's. */
  Schedule(const StencilGraph &     graph,
           const std::vector<Box> & windows,
           const Index &            tileSize,
           Coordinate               sampleBytes);

  /** The first column that a ring fills for a tile, and the number of whole vectors from there. */
  [[nodiscard]] Coordinate
  FirstColumn(const Ring & ring) const
  {
    return (ring.window.start[0] - ring.originX) / lanes * lanes;
  }

  [[nodiscard]] Coordinate
  CountVectors(const Ring & ring, Coordinate tileWidth) const
  {
    return CeilDivide(ring.window.End(0) - 1 + tileWidth - ring.originX - FirstColumn(ring), lanes);
  }

  std::vector<Ring> rings;        // one for each buffer
  Index             rowStrides{}; // from an offset to a difference of row numbers; 0 along the first axis
  Coordinate        lanes;
  Coordinate        pitch;          // samples from one row of a ring to the next
  double            bytes = 0;      // in all rings
  double            workCycles = 0; // predicted for a tile: the sum of rowCycles
  double            cycles = 0;     // the same with the cache misses
};
} // namespace itk::fastfiltering
