#pragma once

#include "Core/Memory.h"
#include "Engine/WeightedRowSum.h"

namespace itk::fastfiltering
{
/** Box sums of a brick at every position. Long sums are built from short ones, with no subtraction to cancel. */
template <typename T>
class WindowSums
{
public:
  /** The most additions that any pixel goes through. */
  static double
  Depth(const Index & size)
  {
    double depth = 0;
    for (Coordinate length : size)
    {
      for (; length > LongestSum; length /= 4)
      {
        depth += static_cast<double>(3 + length % 4);
      }
      depth += static_cast<double>(length - 1);
    }
    return depth;
  }

  /** Treats the brick as one long row of `count` samples. Returns the sums, which are in `result`, or `samples` itself
   * for a window of one pixel. */
  T *
  Sum(T * samples, Coordinate count, const Index & strides, const Index & size, Scratch<T> & result)
  {
    auto left = std::count_if(size.begin(), size.end(), [](Coordinate length) { return length > 1; });
    for (unsigned axis = MaximumDimension; axis-- > 0;)
    {
      if (size[axis] > 1)
      {
        T * const sums = (--left % 2 == 0 ? result : m_Between).Hold(count);
        Slide(samples, count, strides[axis], size[axis], sums, 0);
        samples = sums;
        count -= (size[axis] - 1) * strides[axis];
      }
    }
    return samples;
  }

private:
  static constexpr Coordinate LongestSum = 8;

  void
  Slide(const T * samples, Coordinate count, Coordinate stride, Coordinate length, T * sums, std::size_t turn)
  {
    static constexpr std::array<T, LongestSum> ones{ 1, 1, 1, 1, 1, 1, 1, 1 };
    std::array<const T *, LongestSum>          sources{};
    Coordinate                                 terms = 0;
    const Coordinate                           quarter = length > LongestSum ? length / 4 : 0;
    if (quarter > 0)
    {
      T * const quarters = m_Quarters.at(turn).Hold(count);
      Slide(samples, count, stride, quarter, quarters, 1 - turn);
      for (; terms < 4; ++terms)
      {
        sources.at(terms) = quarters + terms * quarter * stride;
      }
    }
    for (Coordinate i = 4 * quarter; i < length; ++i)
    {
      sources.at(terms++) = samples + i * stride;
    }
    const Coordinate width = RoundUp(count - (length - 1) * stride, Lanes(sizeof(T)));
    m_Functions.weightedSum({ sources.data(), 0, width, 1, { { { 0, terms, ones.data(), sums } } } });
  }

  RowFunctions<T>           m_Functions = RowFunctionsFor<T>();
  Scratch<T>                m_Between{ 0 };
  std::array<Scratch<T>, 2> m_Quarters{ Scratch<T>(0), Scratch<T>(0) };
};
} // namespace itk::fastfiltering
