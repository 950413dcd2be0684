#pragma once

#include "Core/Box.h"

#include <cmath>

namespace itk::fastfiltering
{
/** The same part of each window in a row. A spread is a sum of squared deviations from the mean. */
template <typename T>
struct MomentPart
{
  const T * means;
  const T * spreads; // null for single pixels
  T         area;
};

/** Of the finite samples. */
struct SampleRange
{
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  double faintest = HUGE_VAL; // the least magnitude but zero
  bool   hasOthers = false;

  /** Whether the square of any difference is a normal float, with room for long sums. */
  [[nodiscard]] bool
  SuitsFloat() const
  {
    return faintest > 1e-10 && low > -1e12 && high < 1e12;
  }

  /** An offset that all samples can lose without rounding, by Sterbenz's lemma. Where that is 0, they are at most three
   * times as large as about their middle. */
  template <typename T>
  [[nodiscard]] T
  ExactOffset() const
  {
    const bool isNarrow = low <= high && (low > 0 ? high / 2 <= low : low / 2 >= high);
    return isNarrow ? static_cast<T>(low / 2 + high / 2) : 0;
  }
};

template <typename T>
struct MomentRows
{
  static constexpr std::size_t MostParts = 8;

  /** The moments of the union of some parts, of which the first is the largest. The results may replace any parts that
   * do not lie before them. It works on to the end of a vector. */
  void (*merge)(const MomentPart<T> * parts, std::size_t partCount, Coordinate width, T * means, T * spreads);

  /** Copies `count` means, `step` apart, and makes standard deviations of their spreads. */
  void (*decimate)(const MomentPart<T> & part, Coordinate step, Coordinate count, T * means, T * deviations);

  /** Widens the range to hold `count` rows, `stride` apart. */
  void (*survey)(const T * rows, Coordinate width, Coordinate count, Coordinate stride, SampleRange & range);

  /** Subtracts an offset. Whatever is then not within the cutoff becomes zero, as does the rest of the last vector.
   * Returns the greatest magnitude that is left. */
  T (*centre)(const T * row, Coordinate width, T offset, T cutoff, T * result);
};

template <typename T>
MomentRows<T>
MomentRowsFor();
} // namespace itk::fastfiltering
