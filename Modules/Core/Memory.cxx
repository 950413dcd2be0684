#include "Core/Memory.h"

#ifdef __linux__
#  include <sys/mman.h>
#  include <unistd.h>
#endif

namespace itk::fastfiltering
{
Coordinate
CacheBytes(unsigned level)
{
  static const std::array<Coordinate, 2> sizes = [] {
    std::array<Coordinate, 2> bytes{ 32 << 10, 512 << 10 };
#ifdef _SC_LEVEL1_DCACHE_SIZE
    const std::array<Coordinate, 2> told{ sysconf(_SC_LEVEL1_DCACHE_SIZE), sysconf(_SC_LEVEL2_CACHE_SIZE) };
    if (told[0] > 0 && told[1] > 0)
    {
      bytes = told;
    }
#endif
    return bytes;
  }();
  return sizes.at(level - 1);
}

double
MissRate(double bytes, unsigned level)
{
  return std::clamp(bytes / static_cast<double>(CacheBytes(level)) - 0.6, 0.0, 1.0);
}

double
PhysicalMemoryBytes()
{
#ifdef _SC_PHYS_PAGES
  return static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
#else
  return std::numeric_limits<double>::infinity();
#endif
}

std::shared_ptr<void>
AllocateBytes(double bytes)
{
  if (bytes > 0x1p58)
  {
    throw std::bad_alloc();
  }
  std::size_t                 space = static_cast<std::size_t>(bytes) + CacheLineBytes;
  void *                      data = ::operator new(space);
  const std::shared_ptr<void> owner(data, [](void * block) { ::operator delete(block); });
  AdviseHugePages(data, space);
  // NOLINTNEXTLINE(performance-no-automatic-move): C++17 has no aliasing constructor that moves.
  return { owner, std::align(CacheLineBytes, 1, data, space) };
}

void
AdviseHugePages([[maybe_unused]] void * data, [[maybe_unused]] std::size_t bytes)
{
#ifdef MADV_HUGEPAGE
  constexpr std::size_t hugePage = std::size_t{ 2 } << 20;
  if (std::align(hugePage, hugePage, data, bytes) != nullptr)
  {
    madvise(data, bytes - bytes % hugePage, MADV_HUGEPAGE); // Only advice: a failure changes no result.
  }
#endif
}
} // namespace itk::fastfiltering
