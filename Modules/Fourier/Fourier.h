#pragma once

#include "Core/Box.h"

#include <complex>
#include <functional>
#include <vector>

namespace itk::fastfiltering
{
/** An unscaled forward FFT of a dense array, which it may overwrite. The result is valid until the next call. */
template <typename T>
using FourierTransform = std::function<std::complex<T> *(std::complex<T> *)>;

/** An external FFT library. Lengths have no prime factor over 5. Each transform serves one thread. */
struct FourierBackEnd
{
  static constexpr std::size_t MaximumRank = 4;

  std::function<FourierTransform<float>(const std::vector<Coordinate> & lengths)>  makeFloat;
  std::function<FourierTransform<double>(const std::vector<Coordinate> & lengths)> makeDouble;
  double      cyclesPerStep; // a transform of n floats takes n log2(n) steps
  std::string name;
  bool        isPrimeFactor = false; // Temperton's algorithm, in place, whose speed depends much on the lengths

  /** The predicted cycles for each sample of a transform. `sampleBytes` is the size of a complex sample. */
  [[nodiscard]] double
  Cycles(const Index & size, Coordinate sampleBytes) const;
};

/** A transform of any rank, from those of the back end. */
template <typename T>
FourierTransform<T>
MakeTransform(const FourierBackEnd & back, const Index & size);

/** The least length from `length` up that a back end takes. */
Coordinate
FourierLength(Coordinate length);
} // namespace itk::fastfiltering
