#pragma once

#include "Stencil/StencilGraph.h"

#include <cstdint>

namespace itk::fastfiltering
{
/** A strip of a stage, in terms of rings. Its i-th term reads `sources[source][row + i] + column`. */
struct RingStrip
{
  std::int32_t source;
  std::int32_t row;
  std::int32_t column;
  std::int32_t length;
};

/** One chunk of a stage, for one band of rows.
 *
 * These sums serve stencil graphs. A stage has many short strips, at any offsets, and the rows of a band share the
 * loads within each strip. They write whole vectors. For a single long line of taps, on rows of any length, there is
 * WeightedRowSum.h. */
template <typename T>
struct SumJob
{
  const RingStrip *   strips;
  std::size_t         stripCount;
  const T *           weights;
  T * const * const * sources; // for each buffer, its rows from the oldest on
  T * const *         results;
  Coordinate          rows;
  Coordinate          firstColumn;
  Coordinate          vectors;
  bool                accumulate; // whether to add to the results
};

template <typename T>
struct SumFunctions
{
  /** Makes the rows one by one. */
  void (*byRow)(const SumJob<T> &);

  /** Makes a whole band, however few rows are asked for, and gives the same bits. */
  void (*byBand)(const SumJob<T> &);

  /** Runs all chunks of a stage. The job has its strips and weights. */
  void
  Run(const Stage & stage, SumJob<T> job) const
  {
    const auto sum = stage.banded && job.rows > 1 ? byBand : byRow;
    for (const Stage::Chunk & chunk : stage.chunks)
    {
      job.stripCount = chunk.strips;
      sum(job);
      job.strips += chunk.strips;
      job.weights += chunk.terms;
      job.accumulate = true;
    }
  }
};

template <typename T>
SumFunctions<T>
SumsFor();
} // namespace itk::fastfiltering
