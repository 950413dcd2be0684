#pragma once

#include "Core/Box.h"
#include "Core/Sample.h"

#include <optional>

namespace itk::fastfiltering
{
/** A sort key is an integer of a sample's width, and keys are in the order of their samples. So four types serve for
 * all, and the order is total: -0 comes before 0, and a NaN after infinity. */
#define FASTFILTERING_FOR_EACH_KEY_TYPE(macro)                                                                         \
  macro(std::uint8_t) macro(std::int16_t) macro(std::int32_t) macro(std::int64_t)

template <typename T>
using KeyOf = std::conditional_t<sizeof(T) <= 2,
                                 std::conditional_t<sizeof(T) == 1, std::uint8_t, std::int16_t>,
                                 std::conditional_t<sizeof(T) == 4, std::int32_t, std::int64_t>>;

/** The key of every NaN. */
template <typename K>
constexpr K NaNKey = std::numeric_limits<K>::max();

template <typename K>
struct KeyPair
{
  K low;
  K high;
};

/** All three work in place on whole vectors, so there must be room for one after the last sample. */
template <typename K>
struct KeyFunctions
{
  /** From the bits of samples. Returns whether there is a NaN. */
  bool (*toKeys)(K * values, Coordinate count, const SampleTraits & traits);

  void (*toSamples)(K * values, Coordinate count, const SampleTraits & traits);

  /** The values of keys that have no more than two, as a mask does. */
  std::optional<KeyPair<K>> (*twoValues)(const K * keys, Coordinate count);
};

template <typename K>
KeyFunctions<K>
KeyFunctionsFor();
} // namespace itk::fastfiltering
