#pragma once

#include "Core/Box.h"

#include <cmath>

namespace itk::fastfiltering
{
/** What is known of the values that go into a transform. */
struct BandSummary
{
  double largest = 0; // of the magnitudes
  double sum = 0;     // of the magnitudes
  bool   hasOthers = false;

  void
  Add(const BandSummary & other)
  {
    *this = { std::max(largest, other.largest), sum + other.sum, hasOthers || other.hasOthers };
  }
};

/** How the values that come out of a transform become results, in this order. */
template <typename T>
struct BandFinish
{
  T    zeroBelow = 0;
  T    norm = 1;
  T    unscale = 1;
  bool rounds = false;
  T    limit = HUGE_VAL;          // of their magnitude
  T    replacesWithin = HUGE_VAL; // of an earlier result. If this is infinite, there is none.
};

/** The vector code around a transform. It may touch a row up to the end of its last vector. */
template <typename T>
struct BandRows
{
  /** Scales the samples whose magnitude is below `cutoff`, and zeroes the others. The summary is of the former, before
   * they are scaled. The rows are `stride` apart, and end in zeros. */
  BandSummary (*select)(T * rows, Coordinate width, Coordinate count, Coordinate stride, T cutoff, T scale);

  /** Puts 1 for NaNs and infinities, and 0 for the rest. Returns whether there is an infinity. */
  bool (*indicate)(T * row, Coordinate width);

  void (*finish)(const T * values, T * results, Coordinate width, const BandFinish<T> &);

  /** Puts NaN where the count is not zero. */
  void (*spoil)(const T * counts, T * results, Coordinate width);
};

template <typename T>
BandRows<T>
BandRowsFor();
} // namespace itk::fastfiltering
