#pragma once

#include "Core/Box.h"

#include <vector>

/** The SIMD loops of Screen. A distance is the root of a mean square over the pixels of some cells. */
namespace itk::fastfiltering
{
/** Some projections of a pattern. Each has, for each cell, its mean less that of all cells, and its standard deviation.
 */
template <typename T>
struct CellTable
{
  Coordinate     pitch;    // the number of projections, rounded up to whole vectors
  std::vector<T> features; // by cell, then the mean and the deviation, and then by projection
  std::vector<T> levels;   // the mean of all cells
  std::vector<T> squares;  // the sum of the squared features
};

template <typename T>
struct DistanceJob
{
  Metric                          metric;
  const std::vector<Coordinate> & cells; // their offsets in the two arrays
  const T *                       means;
  const T *                       deviations;
  T                               drift;    // as in WindowMoments
  T                               rounding; // relative, of the sums of features
};

/** They give lower bounds, which allow for rounding. Cells that are not finite are at a huge distance. */
template <typename T>
struct CellDistances
{
  /** From a table of one projection without deviations, for `width` places in a row from `offset` on. It reads and
   * writes up to four vectors more, and returns the least. */
  T (*alongRow)(const DistanceJob<T> &, const CellTable<T> &, Coordinate offset, Coordinate width, T * distances);

  /** From each projection, for one place. */
  void (*toEach)(const DistanceJob<T> &, const CellTable<T> &, Coordinate offset, T * distances);
};

template <typename T>
CellDistances<T>
CellDistancesFor();
} // namespace itk::fastfiltering
