#pragma once

#include "Core/Box.h"

namespace itk::fastfiltering
{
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
  Coordinate freshSources = 0; // the last so many, each moved on by sourcesAhead
  Coordinate sourcesAhead = 0;
  Coordinate resultsAhead = 0;
};

template <typename T>
struct RowFunctions
{
  /** Sums that overlap share their loads, which changes no bit. */
  void (*weightedSum)(const RowSumJob<T> &);

  /** Deals `ways * count` samples out in turn to `ways` rows, `pitch` apart. It may work on to the end of a vector. */
  void (*split)(const T * samples, Coordinate ways, Coordinate count, T * rows, Coordinate pitch);

  /** The reverse. */
  void (*merge)(const T * rows, Coordinate pitch, Coordinate ways, Coordinate count, T * samples);

  /** Makes `height` rows, `pitch` apart, into the first columns of `width` rows, `resultPitch` apart. */
  void (*transpose)(const T *  rows,
                    Coordinate pitch,
                    Coordinate width,
                    Coordinate height,
                    T *        result,
                    Coordinate resultPitch);
};

template <typename T>
RowFunctions<T>
RowFunctionsFor();
} // namespace itk::fastfiltering
