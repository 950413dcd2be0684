#pragma once

#include "Fourier/FourierAxis.h"

namespace itk::fastfiltering
{
/** A complex matrix. Each column is a signal of its own, so butterflies need no shuffles. */
template <typename T>
struct Columns
{
  T *        real;
  T *        imaginary;
  Coordinate width;
  Coordinate stride; // from one row to the next
};

/** The vector code of the FFT, for one SIMD target. */
template <typename T>
struct FourierKernels
{
  Coordinate lanes;

  /** In place, and unscaled: one after the other multiplies by the length. */
  void (*forward)(const FourierAxis<T> &, const Columns<T> &);
  void (*inverse)(const FourierAxis<T> &, const Columns<T> &);

  /** `to` gets one row for each column of `from`. Both widths are whole vectors, or one of them is 1. */
  void (*transpose)(const Columns<T> & from, const Columns<T> & to);

  /** Multiplies the first `count` samples, whole vectors, of one dense matrix by those of another. */
  void (*multiply)(const Columns<T> & product, const Columns<T> & factor, Coordinate count);
};

template <typename T>
FourierKernels<T>
FourierKernelsFor();
} // namespace itk::fastfiltering
