#pragma once

#include "Core/Memory.h"
#include "Median/KeyBrick.h"

namespace itk::fastfiltering
{
/** Picks the value of some rank from a histogram that follows the window, after T. Huang, G. Yang and G. Tang, "A Fast
 * Two-Dimensional Median Filtering Algorithm". A step adds one face of the window and removes the opposite one.
 *
 * The brick is sorted first, and each of its pixels gets a bin of its own. So one histogram serves every type, an
 * update is one store, and the search passes a vector of bins at a time. The window winds through the tile, and is
 * filled only once. */
template <typename K>
class SlidingHistogram
{
public:
  explicit SlidingHistogram(double rank)
    : m_Rank(rank)
  {}

  void
  Run(const KeyBrick<K> & brick, const RowSink<K> & sink);

private:
  /** Fills m_Order and m_Bins, by a radix sort. */
  void
  Sort(const KeyBrick<K> & brick);

  double                     m_Rank;
  std::vector<std::uint32_t> m_Order;      // the pixel of each bin
  std::vector<std::uint32_t> m_Bins;       // the bin of each pixel
  Scratch<std::uint8_t>      m_Flags{ 0 }; // whether the window holds each bin's pixel
  Scratch<K>                 m_Results{ 0 };
};
} // namespace itk::fastfiltering
