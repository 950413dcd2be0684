#pragma once

#include "Core/Box.h"

#include <vector>

namespace itk::fastfiltering
{
/** All three scores follow from a window's mean and spread, and its product with the standardised pattern. */
template <typename T>
struct ScoreJob
{
  Metric metric;
  T      rootArea;
  T      norm;       // of the pattern minus its mean
  T      offset;     // turns a window's mean into its difference from the pattern's
  T      offsetRest; // what `offset` lost to rounding

  T drift; // the errors of the moments, as WindowMoments gives them
  T relative;
  T noise;    // A product errs by at most this,
  T rounding; // plus this times the window's norm,
  T centre;   // if none of the window's pixels is further from here
  T cutoff;   // than this.
  T slack;    // the relative error of the exact cost itself

  T    tolerance; // of a correlation, or of a sum of squares relative to itself plus the pattern's spread
  T    limit;     // No window that costs more is in doubt.
  bool isRepeat;  // whether only the windows that meet the tolerance are written

  // These are laid out as the brick.
  const T * means;
  const T * spreads;
  T *       scores; // NaN for a window that is not finite
  T *       bounds; // of the costs, from below; infinite for such a window
};

template <typename T>
struct ScoreRows
{
  /** Scores the windows from `offset` on, and returns their least bound. It adds those that may miss the tolerance to
   * the list. */
  T (*score)(const ScoreJob<T> &, Coordinate offset, Coordinate width, const T * products, std::vector<Coordinate> &);

  /** The first window from `offset` on whose bound is within the limit, or else `end`. It passes over the flat windows
   * that have the given mean. */
  Coordinate (*next)(const ScoreJob<T> &, Coordinate offset, Coordinate end, T limit, T flatMean);

  void (*squareAbout)(const T * samples, Coordinate count, T centre, T * squares);

  /** Whether squares[x] - weight * products[x] is anywhere within the limit. */
  bool (*reaches)(const T * squares, const T * products, Coordinate width, T weight, T limit);
};

template <typename T>
ScoreRows<T>
ScoreRowsFor();
} // namespace itk::fastfiltering
