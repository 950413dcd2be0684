#pragma once

#include "Core/Box.h"

#include <cstring>
#include <vector>

namespace itk::fastfiltering
{
/** A value this many times the median magnitude is a spike. */
constexpr double SpikeRatio = 0x1p13;

/** So is one that is 2^GapOctaves times all smaller ones, however common it is: a fill for missing data. */
constexpr int GapOctaves = 10;

/** The least share of a tile that small values, or zeros, must have to be kept apart from a fill. */
constexpr double ProtectedShare = 1.0 / 256;

/** A histogram of the exponents of a sample of a tile. It finds the large values whose rounding errors would drown the
 * small ones in a transform. */
class Magnitudes
{
public:
  /** About so many samples are enough. */
  static constexpr Coordinate Wanted = 4096;

  void
  Add(double value)
  {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof(bits));
    ++(value == 0 ? m_Zeros : m_Counts[(bits >> 52) % Exponents]);
  }

  /** At most two magnitudes, the greater first, below which the values should be transformed again by themselves.
   * `largest` is the greatest finite magnitude in the whole tile. */
  [[nodiscard]] std::vector<double>
  Cutoffs(double largest) const;

  [[nodiscard]] bool
  HasManyZeros() const;

private:
  static constexpr int Exponents = 2048;

  std::array<int, Exponents> m_Counts{}; // the last is of NaNs and infinities
  int                        m_Zeros = 0;
};
} // namespace itk::fastfiltering
