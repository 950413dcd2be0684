#pragma once

#include "Core/Memory.h"
#include "Engine/Prefetcher.h"
#include "Engine/WeightedRowSum.h"
#include "Stencil/StencilGraph.h"

#include <cstdint>
#include <utility>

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
 * loads within each strip. For a single long line of taps, which may resample, there is WeightedRowSum.h. */
template <typename T>
struct SumJob
{
  const RingStrip *   strips;
  std::size_t         stripCount;
  const T *           weights;
  T * const * const * sources; // for each buffer, its rows from the oldest on
  T * const *         results;
  T * const *         partials; // what the earlier chunks have summed, to be added; null for the first chunk
  Coordinate          rows;
  Coordinate          firstColumn;
  Coordinate          width; // at least a vector. The last vector ends with the row, and may overlap the one before.

  Prefetcher * prefetcher = nullptr;
  Coordinate   linesPerVector = 0; // for it to fetch
};

/** The rows that a chunk reads, at their columns. To look each up in its ring anew for every block would keep the loads
 * waiting. */
template <typename T>
using RowList = std::array<const T *, BandHeight * Stage::LongestChunk>;

/** Lists a band of rows for each term; or, for a strip that shares its loads, each of its rows once. */
template <bool VBanded, typename T>
const T * const *
ListRows(const SumJob<T> & job, const T ** list)
{
  for (const RingStrip * strip = job.strips; strip != job.strips + job.stripCount; ++strip)
  {
    T * const * const rows = job.sources[strip->source] + strip->row;
    const Coordinate  column = strip->column;
    const Coordinate  length = strip->length;
    if (VBanded && length >= ShortestSlide)
    {
      for (Coordinate i = 0; i < length + BandHeight - 1; ++i)
      {
        *list++ = rows[i] + column;
      }
      continue;
    }
    for (Coordinate i = 0; i < length; ++i, list += BandHeight)
    {
      for (Coordinate y = 0; y < (VBanded ? BandHeight : job.rows); ++y)
      {
        list[y] = rows[i + y] + column;
      }
    }
  }
  return list;
}

template <typename T>
struct SumFunctions
{
  /** Makes the rows one by one. */
  void (*byRow)(const SumJob<T> &);

  /** Makes a whole band, however few rows are asked for, and gives the same bits. */
  void (*byBand)(const SumJob<T> &);

  /** Runs all chunks of a stage. The job has its strips and weights, and its `partials` are rows of whole vectors to
   * sum the chunks in. They may be its results, if the width is whole vectors too. */
  void
  Run(const Stage & stage, SumJob<T> && job) const
  {
    const auto        sum = stage.banded && job.rows > 1 ? byBand : byRow;
    T * const * const results = job.results;
    T * const * const partials = std::exchange(job.partials, nullptr);
    const Coordinate  width = job.width;
    for (const Stage::Chunk & chunk : stage.chunks)
    {
      const bool isLast = &chunk == &stage.chunks.back();
      job.stripCount = chunk.strips;
      job.results = isLast ? results : partials;
      job.width = isLast ? width : RoundUp(width, Lanes(sizeof(T)));
      sum(job);
      job.strips += chunk.strips;
      job.weights += chunk.terms;
      job.partials = partials;
    }
  }
};

template <typename T>
SumFunctions<T>
SumsFor();
} // namespace itk::fastfiltering
