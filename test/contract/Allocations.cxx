#include "contract/Allocations.h"

#include <algorithm>
#include <cstdlib>
#include <new>

#ifdef __APPLE__
#  include <malloc/malloc.h>
#  define malloc_usable_size malloc_size
#else
#  include <malloc.h>
#  ifdef _WIN32
#    define malloc_usable_size _msize
#  endif
#endif

namespace reference
{
std::atomic<std::ptrdiff_t> heldBlocks{ 0 };
std::atomic<std::ptrdiff_t> allocationsUntilFailure{ 0 };
std::atomic<std::ptrdiff_t> heldBytes{ 0 };
std::atomic<std::ptrdiff_t> peakBytes{ 0 };

namespace
{
/** Counts a block in with a sign of 1, and out with -1. */
void *
Count(void * block, std::ptrdiff_t sign)
{
  if (block != nullptr)
  {
    heldBlocks += sign;
    const std::ptrdiff_t held = heldBytes += sign * static_cast<std::ptrdiff_t>(malloc_usable_size(block));
    peakBytes = std::max<std::ptrdiff_t>(peakBytes, held); // Only a test on one thread reads it.
  }
  return block;
}
} // namespace
} // namespace reference

void *
operator new(std::size_t bytes)
{
  constexpr std::size_t large = 4096; // ITK's pipeline does not expect small allocations to fail.
  const bool            fails = bytes >= large && --reference::allocationsUntilFailure == 0;
  // NOLINTNEXTLINE(misc-const-correctness): It is returned, to be written.
  void * const block = fails ? nullptr : std::malloc(std::max<std::size_t>(bytes, 1));
  if (block == nullptr)
  {
    throw std::bad_alloc();
  }
  return reference::Count(block, 1);
}

void *
operator new(std::size_t bytes, const std::nothrow_t &) noexcept
{
  return reference::Count(std::malloc(std::max<std::size_t>(bytes, 1)), 1);
}

void
operator delete(void * block) noexcept
{
  std::free(reference::Count(block, -1));
}

void
operator delete(void * block, std::size_t) noexcept
{
  operator delete(block);
}

// A sanitizer has its own forms for arrays, which would not call those above.
void *
operator new[](std::size_t bytes)
{
  return operator new(bytes);
}

void *
operator new[](std::size_t bytes, const std::nothrow_t & tag) noexcept
{
  return operator new(bytes, tag);
}

void
operator delete[](void * block) noexcept
{
  operator delete(block);
}

void
operator delete[](void * block, std::size_t) noexcept
{
  operator delete(block);
}
