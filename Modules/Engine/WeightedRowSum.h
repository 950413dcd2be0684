#pragma once

#include "Engine/Prefetcher.h"

namespace itk::fastfiltering
{
/** The fewest taps with which the rows of a band share their loads by sliding. */
constexpr Coordinate ShortestSlide = BandHeight - 1;

/** Weighted sums of rows, for the passes along an axis.
 *
 * The four sums of a band slide along one list of rows, by any step and each with its own weights, as resampling needs.
 * Rows need no alignment and may end anywhere, so they may be those of an image. They can share loads only along that
 * one list, so stencils of many strips use Stencil/Sums.h. */
template <typename T>
struct RowSumJob
{
  /** The sum of weights[j - first] * sources[j], for j from `first` up to `end`. */
  struct Sum
  {
    Coordinate first;
    Coordinate end;
    const T *  weights;
    T *        result;
  };

  const T * const *           sources;
  Coordinate                  offset; // samples to add to every source
  Coordinate                  width;  // at least one vector
  Coordinate                  count;
  std::array<Sum, BandHeight> sums; // whose ends never move backwards

  // Fetching what a later job will need, a little with each block, hides the wait for memory behind the arithmetic.
  Coordinate   freshSources = 0; // the last so many, each moved on by sourcesAhead
  Coordinate   sourcesAhead = 0;
  Coordinate   resultsAhead = 0;
  Prefetcher * prefetcher = nullptr; // for rows that are not sources themselves
  Coordinate   linesPerVector = 0;

  bool accumulates = false; // whether to add to the results. The width must then be whole vectors.
};

template <typename T>
struct RowFunctions
{
  /** Sums that overlap share their loads, which changes no bit. */
  void (*weightedSum)(const RowSumJob<T> &);

  /** The same bits, for sums that are not empty. A long list of an image's rows is read faster by this: the processor
   * can fetch ahead along only a few rows at once. */
  void (*sumInRounds)(const RowSumJob<T> &);
};

template <typename T>
RowFunctions<T>
RowFunctionsFor();
} // namespace itk::fastfiltering
