#include "Median/SortKeys.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Median/SortKeys.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
namespace hn = hwy::HWY_NAMESPACE;

/** Turns samples into keys, or keys into samples. A negative real has its magnitude inverted, and an integer its
 * highest bit if it is not signed as the key is. */
template <typename K, bool VFindsNaNs>
bool
Flip(K * values, Coordinate count, const SampleTraits & traits)
{
  const hn::ScalableTag<K> d;
  const auto               lanes = static_cast<Coordinate>(hn::Lanes(d));
  if (traits.isInteger)
  {
    const auto highest = hn::Set(d, static_cast<K>(std::numeric_limits<std::make_signed_t<K>>::min()));
    for (Coordinate i = 0; i < count && traits.isSigned != std::is_signed_v<K>; i += lanes)
    {
      hn::Store(hn::Xor(hn::Load(d, values + i), highest), d, values + i);
    }
  }
  else if constexpr (sizeof(K) >= sizeof(float))
  {
    const auto magnitude = hn::Set(d, std::numeric_limits<K>::max());
    const auto infinity = hn::BitCast(d, hn::Inf(hn::RebindToFloat<decltype(d)>()));
    auto       found = hn::MaskFalse(d);
    hn::StoreU(hn::Zero(d), d, values + count);
    for (Coordinate i = 0; i < count; i += lanes)
    {
      const auto bits = hn::Load(d, values + i);
      auto       flipped = hn::Xor(bits, hn::And(hn::BroadcastSignBit(bits), magnitude));
      if constexpr (VFindsNaNs)
      {
        const auto isNaN = hn::Gt(hn::And(bits, magnitude), infinity);
        flipped = hn::IfThenElse(isNaN, hn::Set(d, NaNKey<K>), flipped);
        found = hn::Or(found, isNaN);
      }
      hn::Store(flipped, d, values + i);
    }
    return !hn::AllFalse(d, found);
  }
  return false;
}

template <typename K>
void
ToSamples(K * values, Coordinate count, const SampleTraits & traits)
{
  Flip<K, false>(values, count, traits);
}

template <typename K>
std::optional<KeyPair<K>>
TwoValues(const K * keys, Coordinate count)
{
  const hn::ScalableTag<K> d;
  const K                  first = keys[0];
  K                        second = first;
  for (Coordinate i = 0; i < count;)
  {
    const auto       values = hn::Load(d, keys + i);
    const auto       isThird = hn::And(hn::Ne(values, hn::Set(d, first)), hn::Ne(values, hn::Set(d, second)));
    const Coordinate lane = hn::FindFirstTrue(d, isThird);
    if (lane < 0 || i + lane >= count)
    {
      i += static_cast<Coordinate>(hn::Lanes(d));
    }
    else if (second == first)
    {
      second = keys[i + lane];
    }
    else
    {
      return std::nullopt;
    }
  }
  return KeyPair<K>{ std::min(first, second), std::max(first, second) };
}

template <typename K>
KeyFunctions<K>
SelectKeyFunctions()
{
  return { Flip<K, true>, ToSamples<K>, TwoValues<K> };
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
template <typename K>
KeyFunctions<K>
KeyFunctionsFor()
{
  HWY_EXPORT_T(Table, SelectKeyFunctions<K>);
  return HWY_DYNAMIC_DISPATCH_T(Table)();
}

#  define FASTFILTERING_INSTANTIATE(K) template KeyFunctions<K> KeyFunctionsFor();
FASTFILTERING_FOR_EACH_KEY_TYPE(FASTFILTERING_INSTANTIATE)
} // namespace itk::fastfiltering
#endif
