#pragma once

#include "Core/Box.h"

#include <vector>

/** The SIMD loops of SharedDifferences. Each lane has a cell, or a block, of its own. */
namespace itk::fastfiltering
{
/** The offsets of a row of a cell. Each of its pixels is a vector. */
struct CellRow
{
  Coordinate fixed;
  Coordinate moving;
};

/** Some rows of a vector of cells. */
template <typename T>
struct DifferenceJob
{
  const CellRow * rows;
  Coordinate      rowCount;
  bool            isFirst; // Otherwise they are added to the sums of earlier rows.
  Coordinate      width;
  Coordinate      shifts;
  const T *       fixed;
  const T *       moving;
  const T *  means; // of the cells, or null. With them, the terms are products of the centred cells with the windows.
  T *        sums;
  Coordinate pitch; // from the sums of one shift to those of the next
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
  bool                       hasProducts;
  T                          rootArea;
  T                          rounding; // relative, of the sums
  T                          drift;    // as in WindowMoments
  T                          relative;

  T *       sums; // of squared differences, or of products. They are replaced by the bounds.
  const T * movingMeans;
  const T * movingSpreads;
  const T * fixedMeans;  // or for products, what the centred blocks still sum to
  const T * fixedRoots;  // of the spreads
  const T * fixedErrors; // the norm of the block's rounding; NaN for a block that is not sought
};

template <typename T>
struct DifferenceRows
{
  /** Sums the terms for each shift along the rows. */
  void (*sum)(const DifferenceJob<T> & job);

  /** Lists the candidates of a vector of blocks, in the order of the shifts. */
  void (*findCandidates)(const BlockBoundJob<T> & job, std::vector<BlockCandidate> & candidates);
};

template <typename T>
DifferenceRows<T>
DifferenceRowsFor();
} // namespace itk::fastfiltering
