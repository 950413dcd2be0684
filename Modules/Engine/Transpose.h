#pragma once

#include "Core/Box.h"

namespace itk::fastfiltering
{
/** Makes `height` rows of `width` samples, `pitch` apart, into the first columns of `width` rows, `resultPitch` apart.
 * The samples have 1, 2, 4 or 8 bytes. */
void
TransposeSamples(Coordinate   sampleBytes,
                 const void * rows,
                 Coordinate   pitch,
                 Coordinate   width,
                 Coordinate   height,
                 void *       result,
                 Coordinate   resultPitch);

template <typename T>
void
Transpose(const T * rows, Coordinate pitch, Coordinate width, Coordinate height, T * result, Coordinate resultPitch)
{
  TransposeSamples(sizeof(T), rows, pitch, width, height, result, resultPitch);
}
} // namespace itk::fastfiltering
