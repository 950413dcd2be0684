#pragma once

#include "Core/Box.h"

namespace itk::fastfiltering
{
/** The spectra of consecutive planes. Each is a row of real parts and then a row of imaginary parts, all `pitch` apart,
 * aligned, and of whole vectors. */
template <typename T>
struct SpectraJob
{
  T *        image; // results + taps - 1 planes
  const T *  kernel;
  Coordinate pitch;
  Coordinate taps; // the kernel's planes
  Coordinate results;
  Coordinate first; // of the frequencies
  Coordinate end;
};

/** Plane z of the image becomes the sum of conj(image[z + j]) kernel[j]: the conjugate of a correlation's spectrum. */
template <typename T>
using CorrelateFunction = void (*)(const SpectraJob<T> &);

template <typename T>
CorrelateFunction<T>
CorrelatorFor();
} // namespace itk::fastfiltering
