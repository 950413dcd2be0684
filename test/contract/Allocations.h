#pragma once

#include <atomic>
#include <cstddef>

/** The test program replaces operator new, to count what is held and to make it fail. */
namespace reference
{
/** Blocks that have been allocated and not yet freed. */
extern std::atomic<std::ptrdiff_t> heldBlocks;

/** The bytes in those, and the most that they have come to since `peakBytes` was last cleared. */
extern std::atomic<std::ptrdiff_t> heldBytes;
extern std::atomic<std::ptrdiff_t> peakBytes;

/** Counts down with each large allocation, and the one that brings it to 0 fails. */
extern std::atomic<std::ptrdiff_t> allocationsUntilFailure;
} // namespace reference
