#pragma once

#include "Engine/Brick.h"
#include "Engine/Workers.h"
#include "Matching/ExactCost.h"
#include "Matching/MomentRows.h"

namespace itk::fastfiltering
{
template <typename T>
SampleRange
RangeOf(const Brick<T> & brick);

/** The mean and the spread of the window that starts at each pixel of a brick, laid out as the brick.
 *
 * Those of large windows are merged from those of their parts, so nothing cancels: a flat window's spread is exactly
 * zero, and a NaN or a spike changes only the windows that hold it. */
template <typename T>
class WindowMoments
{
public:
  void
  OfBoxes(const Brick<T> & brick, const Index & size);

  /** For windows of that size, within a mask. */
  void
  OfRuns(const Brick<T> & brick, const Index & size, std::vector<PixelRun> runs, Workers & workers);

  /** For a brick that is zero but at `points`, which are at most a quarter as many as the pixels of a window. */
  void
  OfPoints(const Brick<T> & brick, const Index & size, const std::vector<Index> & points);

  /** The root of a spread errs by at most Relative() times itself, plus Drift() times the norm of the window's mean. So
   * does that norm. A flat window has no error. */
  [[nodiscard]] T
  Relative() const
  {
    return static_cast<T>(60 + 2 * m_Merges) * std::numeric_limits<T>::epsilon();
  }

  [[nodiscard]] T
  Drift() const
  {
    return static_cast<T>(1 + m_Merges) * std::numeric_limits<T>::epsilon() / 2;
  }

  /** Copies the means and the standard deviations of `count` windows of the first row, `step` apart. */
  void
  Decimate(Coordinate step, Coordinate count, T * someMeans, T * deviations) const
  {
    m_Rows.decimate({ means, spreads, m_Area }, step, count, someMeans, deviations);
  }

  /** Two arrays as large as the brick, which are free until the next moments are made. */
  [[nodiscard]] T *
  Spare(std::size_t number)
  {
    return m_Arrays.at(2 * (1 - m_Pair) + number).Hold(m_Count);
  }

  const T * means = nullptr;
  const T * spreads = nullptr;

private:
  using Parts = std::vector<MomentPart<T>>;

  /** Merges the parts into one of the two pairs of arrays, and empties the list. */
  MomentPart<T>
  Merge(Parts & parts, Coordinate width, std::size_t pair);

  /** Merges `length` parts, `stride` apart, into the current pair. */
  MomentPart<T>
  Slide(const MomentPart<T> & part, Coordinate width, Coordinate stride, Coordinate length);

  MomentRows<T>             m_Rows = MomentRowsFor<T>();
  std::array<Scratch<T>, 4> m_Arrays{ Scratch<T>(0), Scratch<T>(0), Scratch<T>(0), Scratch<T>(0) };
  Parts                     m_Parts;
  std::size_t               m_Pair = 0; // that holds the results
  Coordinate                m_Count = 0;
  int                       m_Merges = 0;
  T                         m_Area = 1;
};
} // namespace itk::fastfiltering
