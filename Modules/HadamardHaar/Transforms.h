#pragma once

#include "HadamardHaar/Flow.h"

namespace itk::fastfiltering
{
enum class Normalization : std::uint8_t
{
  None,
  Orthonormal,
  Mean
};

/** Eq. 1, or with `inverse` Eq. 2. */
Flow
TransformFlow(std::vector<Member> members, bool bySequency, Normalization normalization, bool inverse);

/** The gain of each band along an axis, the finest first, and last that of the mean. */
struct BandGains
{
  /** Those of the paper's filter, Eq. 7: a member's flow, then its transpose. */
  static BandGains
  Of(const Member & member);

  [[nodiscard]] double
  At(Coordinate sequency) const
  {
    return gains[member.Band(member.IndexOf(sequency))];
  }

  Member              member; // Only its permutation counts.
  std::vector<double> gains;
};

/** Any gains per band, by Haar's flow. They multiply across the axes; with `complement`, the product is taken from 1.
 */
Flow
BandFlow(const std::vector<BandGains> & axes, bool complement);

/** Any gain for each sequency of a block. */
Flow
SequencyFlow(const Kernel & gains, unsigned dimension);
} // namespace itk::fastfiltering
