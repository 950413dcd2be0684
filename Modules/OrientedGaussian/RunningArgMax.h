#pragma once

#include "Core/Box.h"

namespace itk::fastfiltering
{
/** The running best of the responses, pixel by pixel. Arrays are aligned, and fill whole vectors. */
template <typename T>
struct RunningArgMax
{
  T * response; // signed; a NaN is never replaced by a number
  T * channel;  // null if it is not wanted
  T * before;   // the responses at the two neighbouring angles; null if they are not wanted
  T * after;
};

/** The first channel of a tile sets the best; each later one takes the pixels where it is stronger. */
template <typename T>
using ArgMaxUpdate = void (*)(const RunningArgMax<T> & best,
                              const RunningArgMax<T> & next,
                              T                        channel,
                              bool                     isFirst,
                              Polarity,
                              Coordinate count);

template <typename T>
ArgMaxUpdate<T>
ArgMaxUpdateFor();

/** Places the best angle between its neighbours by a parabola. The responses count with `sign`, or with that of the
 * best if it is 0. `table` has the curvature and the orientation of each channel, and `results` gets a row for each of
 * those three numbers. An edge's are flipped to its bright side. */
template <typename T>
using AngleRefinement = void (*)(const RunningArgMax<T> & best,
                                 const T *                table,
                                 T                        halfStep,
                                 T                        sign,
                                 bool                     isEdge,
                                 Coordinate               count,
                                 std::array<T *, 3>       results);

template <typename T>
AngleRefinement<T>
AngleRefinementFor();
} // namespace itk::fastfiltering
