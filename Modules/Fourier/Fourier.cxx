#include "Fourier/Fourier.h"
#include "Core/Memory.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>

namespace itk::fastfiltering
{
namespace
{
template <typename T>
FourierTransform<T>
MakeNative(const FourierBackEnd & back, const std::vector<Coordinate> & lengths)
{
  if constexpr (std::is_same_v<T, float>)
  {
    return back.makeFloat(lengths);
  }
  else
  {
    return back.makeDouble(lengths);
  }
}

/** Transforms the fastest axes of an array, and makes them its slowest. */
template <typename T>
FourierTransform<T>
MakeRotating(const FourierBackEnd & back, const std::vector<Coordinate> & lengths, Coordinate volume)
{
  const Coordinate block = std::accumulate(lengths.begin(), lengths.end(), Coordinate{ 1 }, std::multiplies<>());
  return [transform = MakeNative<T>(back, lengths),
          block,
          blocks = volume / block,
          rotated = std::vector<std::complex<T>>(volume)](std::complex<T> * data) mutable {
    for (Coordinate number = 0; number < blocks; ++number)
    {
      const std::complex<T> * spectrum = transform(data + number * block);
      for (Coordinate i = 0; i < block; ++i)
      {
        rotated[i * blocks + number] = spectrum[i];
      }
    }
    return rotated.data();
  };
}

/** How many samples `stride` bytes apart fit in an 8-way cache. A power-of-two stride maps them to few sets. */
Coordinate
LinesHeld(Coordinate stride, unsigned level)
{
  return CacheBytes(level) / std::max(CacheLineBytes, std::gcd(stride, CacheBytes(level) / 8));
}

/** The time of a prime-factor transform along one axis, over that for a length with all three primes. */
double
Slowdown(Coordinate length, Coordinate stride)
{
  const std::array primes{ 2, 3, 5 };
  const auto       count = std::count_if(primes.begin(), primes.end(), [=](int prime) { return length % prime == 0; });
  return std::array{ 1.0, 1.45, 1.15, 1.0 }.at(count) *
         (std::min<Coordinate>(length, 256) > LinesHeld(stride, 1) ? 1.4 : 1) *
         (length >= LinesHeld(stride, 2) ? 2.5 : 1);
}
} // namespace

double
FourierBackEnd::Cycles(const Index & size, Coordinate sampleBytes) const
{
  const Index strides = DenseStrides(size, sampleBytes);
  double      steps = 0;
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    steps += std::log2(static_cast<double>(size[axis])) * (isPrimeFactor ? Slowdown(size[axis], strides[axis]) : 1);
  }
  return cyclesPerStep * steps;
}

template <typename T>
FourierTransform<T>
MakeTransform(const FourierBackEnd & back, const Index & size)
{
  std::vector<Coordinate> lengths;
  std::copy_if(size.begin(), size.end(), std::back_inserter(lengths), [](Coordinate length) { return length > 1; });
  if (lengths.empty())
  {
    return [](std::complex<T> * data) { return data; };
  }
  if (lengths.size() <= FourierBackEnd::MaximumRank)
  {
    return MakeNative<T>(back, lengths);
  }
  static_assert(MaximumDimension <= 2 * FourierBackEnd::MaximumRank);
  const auto middle = lengths.begin() + static_cast<Coordinate>(lengths.size() / 2);
  return [first = MakeRotating<T>(back, { lengths.begin(), middle }, Volume(size)),
          second = MakeRotating<T>(back, { middle, lengths.end() }, Volume(size))](std::complex<T> * data) {
    return second(first(data));
  };
}

template FourierTransform<float>
MakeTransform(const FourierBackEnd &, const Index &);
template FourierTransform<double>
MakeTransform(const FourierBackEnd &, const Index &);

Coordinate
FourierLength(Coordinate length)
{
  Coordinate best = 2 * length;
  for (Coordinate fives = 1; fives < best; fives *= 5)
  {
    for (Coordinate odd = fives; odd < best; odd *= 3)
    {
      Coordinate candidate = odd;
      while (candidate < length)
      {
        candidate *= 2;
      }
      best = std::min(best, candidate);
    }
  }
  return best;
}
} // namespace itk::fastfiltering
