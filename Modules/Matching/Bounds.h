#pragma once

#include "Core/Box.h"

#include <vector>

/** The SIMD loops of matching. A cost is a sum of squared differences, or the negative of a correlation.
 *
 * The first Walsh kernels span the functions that are constant on each cell of a grid, so a window's sums over those
 * cells give its projection on them. That gives a lower bound on its cost. Every bound allows for rounding. */
namespace itk::fastfiltering
{
/** Windows that follow one another in a row, by their offset in a brick. */
struct WindowRun
{
  Coordinate offset;
  Coordinate count;
};

/** The windows not yet rejected, in runs of at most one vector. Rejected lanes of a run have an infinite bound. */
template <typename T>
struct Survivors
{
  std::vector<WindowRun> runs;
  std::vector<T>         bounds;
  std::vector<T>         least; // of each run's bounds
};

/** The pattern, minus a constant, projected on a grid of cells. The uncovered pixels form one more cell, the rest. */
template <typename T>
struct CellProjection
{
  std::vector<Coordinate> offsets; // of the cells in a brick
  std::vector<T>          means;
  T                       cellArea;
  T                       restArea;
  T                       restMean;
  T                       residual; // the norm of the pattern minus its projection
  T                       rounding; // relative, of any sum in a bound
};

template <typename T>
struct BoundJob
{
  Metric                    metric;
  const CellProjection<T> & projection;
  T                         area;    // of the pattern
  T                         square;  // the squared norm of the centred pattern
  T                         limit;   // finite
  const T *                 cells;   // the centred brick, summed over the cell that starts at each pixel
  const T *                 sums;    // the same over each window; NaN for a window that is excluded
  const T *                 squares; // the sums of squares over each window
  T                         slack;   // the error of the inner product, in addition to rounding
};

/** Sums over a window. Here d is the window minus its first pixel, and e is the pattern minus its first pixel. */
struct ExactSums
{
  double first;  // d - e for the zero-mean metric, and d for the correlation
  double second; // the squares of those, or of the plain difference
  double cross;  // d e
};

template <typename T>
struct BoundFunctions
{
  /** Subtracts a constant. Huge values are replaced by a large one, so that their sums stay finite. */
  void (*centre)(const T * samples, T constant, Coordinate count, T * result);

  void (*square)(const T * samples, Coordinate count, T * result);

  /** lows[i] = min(lows[i], lows[i + ahead]), and highs[i] likewise with max. */
  void (*extendMinMax)(T * lows, T * highs, Coordinate ahead, Coordinate count);

  /** The paper's bound, for sums of squares: the distance between the projections. It needs only the cells. */
  void (*project)(const BoundJob<T> &, const std::vector<WindowRun> &, Survivors<T> &);

  /** A tighter bound that also uses the norms of the residuals. It needs the window sums. */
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
