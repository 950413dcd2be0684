#pragma once

#include "Core/Box.h"
#include "Core/Sample.h"

namespace itk::fastfiltering
{
/** The commonest median takes less time than a copy of its tile would, so it goes from image to image.
 *
 * It fills a row that is at least a vector long. Pixel i of window x is pixels[x + offsets[i]]. If it meets a NaN it
 * returns false, and the results are wrong. */
template <typename T>
using MedianOfNine =
  bool (*)(const T * pixels, const std::array<Coordinate, 9> & offsets, Coordinate width, T * results);

template <typename T>
MedianOfNine<T>
MedianOfNineFor();
} // namespace itk::fastfiltering
