#include "contract/Allocations.h"

#include <algorithm>
#include <cstdlib>
#include <new>

namespace reference
{
std::atomic<std::ptrdiff_t> heldBlocks{ 0 };
std::atomic<std::ptrdiff_t> allocationsUntilFailure{ 0 };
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
  ++reference::heldBlocks;
  return block;
}

void *
operator new(std::size_t bytes, const std::nothrow_t &) noexcept
{
  ++reference::heldBlocks;
  return std::malloc(std::max<std::size_t>(bytes, 1));
}

void
operator delete(void * block) noexcept
{
  reference::heldBlocks -= block != nullptr ? 1 : 0;
  std::free(block);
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
