#pragma once

#include "Core/Kernel.h"
#include "Core/View.h"
#include "Engine/Workers.h"

#include <cstring>

namespace itk::fastfiltering
{
/** A sample this many times the typical magnitude is a spike. */
constexpr double SpikeRatio = 0x1p13;

/** A histogram of the exponents of non-zero samples. It finds the spikes whose error an FFT would spread. */
class Magnitudes
{
public:
  template <typename T>
  void
  Add(const T * samples, Coordinate count)
  {
    for (Coordinate i = 0; i < count; ++i)
    {
      const double  value = samples[i];
      std::uint64_t bits = 0;
      std::memcpy(&bits, &value, sizeof(bits));
      m_Counts[(bits >> 52) % Exponents] += value != 0 ? 1 : 0;
    }
  }

  /** The power of two at or just below the median finite magnitude; infinity if there is none. */
  [[nodiscard]] double
  Typical() const;

  /** The number of finite samples that reach `threshold`, a power of two. */
  [[nodiscard]] Coordinate
  CountFrom(double threshold) const;

  [[nodiscard]] Coordinate
  CountNonFinite() const
  {
    return m_Counts.back();
  }

private:
  static constexpr std::size_t Exponents = 2048;

  std::array<Coordinate, Exponents> m_Counts{};
};

/** Adds to `sums`, a dense array over `tile`, what the samples that are not below `threshold` contribute.
 * Each reaches only the outputs whose window holds it. */
void
ScatterOutliers(const Kernel &        kernel,
                const Source &        source,
                Coordinate            component,
                const Box &           tile,
                double                threshold,
                std::vector<double> & sums,
                Workers &             workers);
} // namespace itk::fastfiltering
