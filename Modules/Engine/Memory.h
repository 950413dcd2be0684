#pragma once

#include "Engine/Box.h"

#include <memory>
#include <vector>

namespace itk::fastfiltering
{
constexpr Coordinate CacheLineBytes = 64;

/** Bytes in a vector of the SIMD target in use. */
Coordinate
VectorBytes();

/** Bytes in one core's data cache of level 1 or 2. */
Coordinate
CacheBytes(unsigned level);

/** Asks for huge pages under a fresh buffer. Touching small pages first costs more than a fast filter. */
void
AdviseHugePages(void * data, std::size_t bytes);

/** Zeroed working memory, aligned for any vector, with a vector's margin on both sides. */
template <typename T>
class Scratch
{
public:
  explicit Scratch(Coordinate count)
    : m_Storage(static_cast<std::size_t>(count) + 3 * Margin)
  {}

  T *
  Data()
  {
    void *      start = m_Storage.data() + Margin;
    std::size_t space = Alignment;
    return static_cast<T *>(std::align(Alignment, 1, start, space));
  }

private:
  static constexpr std::size_t Alignment = 256;
  static constexpr std::size_t Margin = Alignment / sizeof(T);

  std::vector<T> m_Storage;
};
} // namespace itk::fastfiltering
