#pragma once

#include "Core/Memory.h"
#include "Median/KeyBrick.h"

namespace itk::fastfiltering
{
/** A sliding histogram of 8-bit values under a box, after S. Perreault and P. Hebert, "Median Filtering in Constant
 * Time". Each column of the box has a histogram, so a step along a row adds one and subtracts another. A step to the
 * next row changes two pixels of each column, for each plane of the box.
 *
 * A histogram has 16 coarse bins, and for each of those 16 fine ones. Both count all values up to their own, so one
 * comparison of vectors finds a rank. The window's fine bins are brought up to date only when they are needed. */
class ColumnHistograms
{
public:
  static constexpr Coordinate MostPixels = std::numeric_limits<std::uint16_t>::max();
  static constexpr double     ColumnBytes = (16 + 256) * sizeof(std::uint16_t);

  ColumnHistograms(const Index & boxSize, double rank)
    : m_BoxSize(boxSize)
    , m_Place(PlaceOfRank(rank, Volume(boxSize)))
  {}

  void
  Run(const KeyBrick<std::uint8_t> & brick, const RowSink<std::uint8_t> & sink);

private:
  Index                  m_BoxSize;
  Coordinate             m_Place;
  Scratch<std::uint16_t> m_Counts{ 0 };
  Scratch<std::uint8_t>  m_Results{ 0 };
};
} // namespace itk::fastfiltering
