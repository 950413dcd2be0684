#pragma once

#include "Core/Box.h"

#include <vector>

/** The vector kernels of matching. A cost is a sum of squares, or the negative of a correlation.
 *
 * The first Walsh kernels span the functions that are constant on the cells of a grid, so the projection of a window on
 * them is had from its sums over those cells. That bounds its cost from below, and every bound allows for rounding. */
namespace itk::fastfiltering
{
/** Windows that follow one another in a row, by their offset in a brick. */
struct WindowRun
{
  Coordinate offset;
  Coordinate count;
};

/** Runs of at most a vector, each with a vector of bounds. A window that is out has an infinite one. */
template <typename T>
struct Survivors
{
  std::vector<WindowRun> runs;
  std::vector<T>         bounds;
  std::vector<T>         least; // of each run's bounds
};

/** The pattern, less a constant, projected on a grid of cells. What the cells leave uncovered is one more. */
template <typename T>
struct CellProjection
{
  std::vector<Coordinate> offsets; // of the cells in a brick
  std::vector<T>          means;
  T                       cellArea;
  T                       restArea;
  T                       restMean;
  T                       residual; // the norm of what the projection misses
  T                       rounding; // relative, of any sum in a bound
};

template <typename T>
struct BoundJob
{
  Metric                    metric;
  const CellProjection<T> & projection;
  T                         area;    // of the pattern
  T                         square;  // its squared norm, less the constant
  T                         limit;   // finite
  const T *                 cells;   // the sums over a cell, of the brick less a constant
  const T *                 sums;    // over a window; NaN for one that is out
  const T *                 squares; // over a window
  T                         slack;   // by which the inner product may err beyond its rounding
};

/** Of d, the window less its first pixel, and e, the pattern less its first. */
struct ExactSums
{
  double first;  // d - e for the zero-mean metric, and d for the correlation
  double second; // the squares of those, or of the plain difference
  double cross;  // d e
};

template <typename T>
struct BoundFunctions
{
  /** Subtracts a constant. What is too large to square becomes a large number whose sums stay finite. */
  void (*centre)(const T * samples, T constant, Coordinate count, T * result);

  void (*square)(const T * samples, Coordinate count, T * result);

  /** Each low and high takes in the one so far ahead. */
  void (*extend)(T * lows, T * highs, Coordinate ahead, Coordinate count);

  /** The paper's bound, for sums of squares: the distance between the projections. It needs only the cells. */
  void (*project)(const BoundJob<T> &, const std::vector<WindowRun> &, Survivors<T> &);

  /** The bound that also weighs the norms of what the projections miss. */
  void (*projectWithResidual)(const BoundJob<T> &, const std::vector<WindowRun> &, Survivors<T> &);

  /** How many of the bounds are within the limit. They fill whole vectors. */
  Coordinate (*count)(const std::vector<T> & bounds, T limit);

  /** In double. For integer pixels the sums are exact, so equal costs tie. */
  ExactSums (
    *sum)(Metric, const T * window, const std::vector<Coordinate> & rows, Coordinate width, const double * pattern);
};

template <typename T>
BoundFunctions<T>
BoundsFor();
} // namespace itk::fastfiltering
