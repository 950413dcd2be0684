#pragma once

#include "Core/Box.h"
#include "Core/Sample.h"

#include <memory>
#include <vector>

namespace itk::fastfiltering
{
constexpr Coordinate CacheLineBytes = 64;

/** Bytes in a vector of the SIMD target in use. */
Coordinate
VectorBytes();

/** The number of samples of this size that fit in a vector. */
inline Coordinate
Lanes(Coordinate sampleBytes)
{
  return VectorBytes() / sampleBytes;
}

/** Bytes in one core's data cache of level 1 or 2. */
Coordinate
CacheBytes(unsigned level);

/** The share of accesses that miss that cache when so many bytes are cycled through it. */
double
MissRate(double bytes, unsigned level);

/** The bytes of rings that one thread should keep within. */
constexpr double RingBudget = 12 << 20;

/** A factor on a predicted cost, so steep that a search exceeds a budget only if no choice keeps within it. */
inline double
OverBudget(double amount, double budget)
{
  const double excess = std::max(1.0, amount / budget);
  return excess * excess * excess;
}

/** Infinity where the system does not say. */
double
PhysicalMemoryBytes();

/** Memory for an intermediate image, aligned to a cache line. It is left untouched, for the workers to fault in. */
std::shared_ptr<void>
AllocateBytes(double bytes);

/** Asks for huge pages under a fresh buffer. Touching small pages first costs more than a fast filter. */
void
AdviseHugePages(void * data, std::size_t bytes);

/** Zeroed working memory, aligned for any vector, with a vector's margin on both sides. */
template <typename T>
class Scratch
{
public:
  explicit Scratch(Coordinate count)
  {
    // Rows far apart in a large block would otherwise miss the page table's cache.
    m_Storage.reserve(static_cast<std::size_t>(count) + 3 * Margin);
    AdviseHugePages(m_Storage.data(), m_Storage.capacity() * sizeof(T));
    m_Storage.resize(static_cast<std::size_t>(count) + 3 * Margin);
  }

  /** Makes room for `count` samples. What was held may be lost. */
  T *
  Hold(Coordinate count)
  {
    if (static_cast<std::size_t>(count) + 3 * Margin > m_Storage.size())
    {
      m_Storage = std::vector<T>(); // The two blocks need not be held at once.
      *this = Scratch(count);
    }
    return Data();
  }

  T *
  Data()
  {
    void *      start = m_Storage.data() + Margin; // NOLINT(misc-const-correctness): std::align moves it.
    std::size_t space = Alignment;
    return static_cast<T *>(std::align(Alignment, 1, start, space));
  }

private:
  static constexpr std::size_t Alignment = 256;
  static constexpr std::size_t Margin = Alignment / sizeof(T);

  std::vector<T> m_Storage;
};
} // namespace itk::fastfiltering
