#pragma once

#include "Core/View.h"

namespace itk::fastfiltering
{
/** Starts to fetch so many bytes. */
void
Prefetch(const void * data, Coordinate bytes);

/** Fetches the rows that the next step will read or write, a few cache lines at a time. Spread over the arithmetic of
 * this step, the wait for memory is hidden; in one burst it is not. */
class Prefetcher
{
public:
  /** Adds those of `count` rows from `position` on that the view holds. There is room for two such calls. */
  void
  Add(const View & view, const Index & position, Coordinate width, Coordinate count = BandHeight);

  /** The cache lines that are still to be fetched. */
  [[nodiscard]] Coordinate
  Lines() const
  {
    return m_Lines;
  }

  void
  Fetch(Coordinate lines);

  void
  FetchRest()
  {
    Fetch(m_Lines);
  }

private:
  struct Band
  {
    const std::byte * row;
    Coordinate        stride;
    Coordinate        step;  // bytes from one line of a row to the next
    Coordinate        lines; // in a row
    Coordinate        next;  // line
    Coordinate        rows;  // that are left
  };

  std::array<Band, 2> m_Bands;
  std::size_t         m_Count = 0;
  Coordinate          m_Lines = 0;
};
} // namespace itk::fastfiltering
