#pragma once

#include "Core/Box.h"

#include <vector>

/** The SIMD loops of SharedDifferences. Each lane has a cell, or a block, of its own. */
namespace itk::fastfiltering
{
/** Where the pixels of a cell lie. */
struct CellLayout
{
  std::vector<std::pair<Coordinate, Coordinate>> rows;          // in the fixed and in the moving image
  std::vector<Coordinate>                        fixedColumns;  // within a row
  std::vector<Coordinate>                        movingColumns; // with one more for each further shift
};

/** Some rows of a vector of cells. Later rows are added to the sums of the earlier ones. */
template <typename T>
struct DifferenceJob
{
  const CellLayout & layout;
  std::size_t        firstRow;
  std::size_t        endRow;
  const T *          fixed;
  const T *          moving;
  T *                sums;
  Coordinate         pitch; // from the sums of one shift to those of the next
};

/** A displacement, by its offsets in the sums and in the moments of the moving image. */
struct Shift
{
  Coordinate sums;
  Coordinate moments;
};

/** A block and a displacement that may be its best. */
struct BlockCandidate
{
  Coordinate lane;
  Coordinate shift;
  double     bound; // of its cost, from below
};

template <typename T>
struct BlockBoundJob
{
  Metric                     metric;
  const std::vector<Shift> & shifts;
  T                          rootArea;
  T                          rounding; // relative, of the sums
  T                          drift;    // as in WindowMoments
  T                          relative;

  T *       sums; // of squared differences. They are replaced by the bounds.
  const T * movingMeans;
  const T * movingSpreads;
  const T * fixedMeans;
  const T * fixedRoots;  // of the spreads
  const T * fixedErrors; // the norm of the block's rounding; NaN for a block that is not sought
};

template <typename T>
struct DifferenceRows
{
  /** Sums the squared differences for each shift along the rows. */
  void (*sum)(const DifferenceJob<T> & job);

  /** Lists the candidates of a vector of blocks, in the order of the shifts. */
  void (*findCandidates)(const BlockBoundJob<T> & job, std::vector<BlockCandidate> & candidates);
};

template <typename T>
DifferenceRows<T>
DifferenceRowsFor();
} // namespace itk::fastfiltering
