#include "Median/MedianOfNine.h"
#include "Median/SortKeys.h"

#include <hwy/cache_control.h>

#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Median/MedianOfNine.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "Core/LoadOnce.h"

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
/** The processor's own prefetcher does not run far enough ahead. The address may lie beyond the image. */
HWY_INLINE void
PrefetchAhead(const void * address)
{
  const std::uintptr_t ahead = reinterpret_cast<std::uintptr_t>(address) + 2560;
  hwy::Prefetch(reinterpret_cast<const char *>(ahead)); // NOLINT(performance-no-int-to-ptr)
}

/** Of three sorted triples, the median is the middle one of the greatest minimum, the middle median and the least
 * maximum (A. W. Paeth, "Median Finding on a 3 x 3 Grid"). Reals are compared as sort keys. Unless one is negative,
 * those are their bits, and nothing need be flipped. */
template <typename T, bool VFlips>
struct Nine
{
  static constexpr bool IsReal = std::is_floating_point_v<T>;
  using Key = std::conditional_t<IsReal, KeyOf<T>, T>;
  using Tag = hn::ScalableTag<Key>;
  using Vector = hn::Vec<Tag>;

  static HWY_INLINE Vector
  Flipped(Vector bits)
  {
    if constexpr (VFlips)
    {
      return hn::Xor(bits, hn::And(hn::BroadcastSignBit(bits), hn::Set(Tag(), std::numeric_limits<Key>::max())));
    }
    return bits;
  }

  static HWY_INLINE Vector
  Middle(Vector a, Vector b, Vector c)
  {
    return hn::Max(hn::Min(a, b), hn::Min(hn::Max(a, b), c));
  }

  /** Returns the median of a triple. */
  static HWY_INLINE Vector
  Sort(const T * pixels, const Coordinate * offsets, Vector & low, Vector & high)
  {
    const hn::ScalableTag<T> d;
    const Vector             a = Flipped(hn::BitCast(Tag(), LoadOnce(d, pixels + offsets[0])));
    const Vector             b = Flipped(hn::BitCast(Tag(), LoadOnce(d, pixels + offsets[1])));
    const Vector             c = Flipped(hn::BitCast(Tag(), LoadOnce(d, pixels + offsets[2])));
    low = hn::Min(hn::Min(a, b), c);
    high = hn::Max(hn::Max(a, b), c);
    return Middle(a, b, c);
  }

  /** Also keeps the least and the greatest key that it has met. */
  static HWY_INLINE Vector
  Median(const T * pixels, const Coordinate * offsets, Vector & least, Vector & greatest)
  {
    PrefetchAhead(pixels + offsets[8]);
    Vector       lowA, lowB, lowC, highA, highB, highC; // NOLINT(readability-isolate-declaration)
    const Vector a = Sort(pixels, offsets, lowA, highA);
    const Vector b = Sort(pixels, offsets + 3, lowB, highB);
    const Vector c = Sort(pixels, offsets + 6, lowC, highC);
    least = hn::Min(hn::Min(hn::Min(lowA, lowB), lowC), least);
    greatest = hn::Max(hn::Max(hn::Max(highA, highB), highC), greatest);
    return Middle(hn::Max(hn::Max(lowA, lowB), lowC), hn::Min(hn::Min(highA, highB), highC), Middle(a, b, c));
  }

  /** Several vectors are made before any is stored. A load must wait for an earlier store that has the same place in
   * its page, as the two images' pixels often do. */
  template <std::size_t... I, typename... TVectors>
  static HWY_INLINE void
  Store(T * results, std::index_sequence<I...>, TVectors... medians)
  {
    const hn::ScalableTag<T> d;
    (PrefetchAhead(results + I * hn::Lanes(d)), ...);
    (hn::StoreU(hn::BitCast(d, Flipped(medians)), d, results + I * hn::Lanes(d)), ...);
  }

  template <std::size_t... I>
  static HWY_INLINE void
  Block(const T *                 pixels,
        const Coordinate *        offsets,
        T *                       results,
        Vector &                  least,
        Vector &                  greatest,
        std::index_sequence<I...> block)
  {
    Store(results, block, Median(pixels + I * hn::Lanes(Tag()), offsets, least, greatest)...);
  }

  static bool
  Row(const T * pixels, const std::array<Coordinate, 9> & given, Coordinate width, T * results)
  {
    const hn::ScalableTag<T> d;
    const std::array         offsets = given; // A copy stays in registers.
    const auto               lanes = static_cast<Coordinate>(hn::Lanes(d));
    Vector                   least = hn::Zero(Tag());
    Vector                   greatest = least;
    const auto fill = [&](Coordinate x, auto block)
                        HWY_ATTR { Block(pixels + x, offsets.data(), results + x, least, greatest, block); };
    const auto needsFlips = [&]() HWY_ATTR {
      return IsReal && !VFlips && !hn::AllFalse(Tag(), hn::Lt(least, hn::Zero(Tag())));
    };

    // All stores but the first and the last are aligned. Those two overlap their neighbours.
    constexpr Coordinate vectors = 6;
    fill(0, std::make_index_sequence<1>());
    Coordinate right = 0; // Results before this need no flips.
    Coordinate x = lanes - static_cast<Coordinate>(reinterpret_cast<std::uintptr_t>(results) / sizeof(T)) % lanes;
    for (; x + vectors * lanes <= width && !needsFlips(); x += vectors * lanes)
    {
      fill(right = x, std::make_index_sequence<vectors>());
    }
    for (; x < width && !needsFlips(); x += lanes)
    {
      fill(right = std::min(x, width - lanes), std::make_index_sequence<1>());
    }
    if constexpr (IsReal && !VFlips)
    {
      if (needsFlips())
      {
        return hn::AllFalse(d, hn::IsNaN(hn::BitCast(d, greatest))) &&
               Nine<T, true>::Row(pixels + right, given, width - right, results + right);
      }
    }
    if constexpr (IsReal) // The keys of NaNs lie beyond those of the infinities.
    {
      return hn::AllFalse(d, hn::Or(hn::IsNaN(hn::BitCast(d, Flipped(least))), hn::IsNaN(hn::BitCast(d, greatest))));
    }
    return true;
  }
};

template <typename T>
MedianOfNine<T>
SelectRow()
{
  return Nine<T, false>::Row;
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
template <typename T>
MedianOfNine<T>
MedianOfNineFor()
{
  HWY_EXPORT_T(Table, SelectRow<T>);
  return HWY_DYNAMIC_DISPATCH_T(Table)();
}

#  define FASTFILTERING_INSTANTIATE(T) template MedianOfNine<T> MedianOfNineFor();
FASTFILTERING_FOR_EACH_LANE_TYPE(FASTFILTERING_INSTANTIATE)
} // namespace itk::fastfiltering
#endif
