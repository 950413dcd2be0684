#pragma once

#include "Core/Box.h"

#include <complex>
#include <vector>

namespace itk::fastfiltering
{
/** The radices of a transform, odd ones first. Its length has no prime factor over 7. */
std::vector<int>
Radices(Coordinate length);

/** The least length from `length` up that has radices. */
Coordinate
FourierLength(Coordinate length);

/** The stages of an FFT along one axis.
 *
 * The samples are the coefficients of a polynomial modulo z^length - c, and the transform evaluates it at the roots. A
 * stage splits each block, a remainder modulo z^n - w, into `radix` remainders modulo the factors of that. So one set
 * of twiddles serves a whole block. The frequencies end in digit-reversed order, which is what the inverse takes. */
template <typename T>
struct FourierAxis
{
  struct Stage
  {
    int                          radix;
    Coordinate                   chunk;    // a block has `radix` chunks of so many samples
    std::vector<std::complex<T>> twiddles; // for each block, those of all chunks but the first
  };

  /** c is 1, which gives the DFT and cyclic convolution; or i if `isRightAngle`. */
  explicit FourierAxis(Coordinate length = 1, bool isRightAngle = false);

  std::vector<Stage> stages;
  bool               isCyclic;
};
} // namespace itk::fastfiltering
