#include "Median/MedianOfNine.h"
#include "Median/SortKeys.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Median/MedianOfNine.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
namespace hn = hwy::HWY_NAMESPACE;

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
    const Vector             a = Flipped(hn::BitCast(Tag(), hn::LoadU(d, pixels + offsets[0])));
    const Vector             b = Flipped(hn::BitCast(Tag(), hn::LoadU(d, pixels + offsets[1])));
    const Vector             c = Flipped(hn::BitCast(Tag(), hn::LoadU(d, pixels + offsets[2])));
    low = hn::Min(hn::Min(a, b), c);
    high = hn::Max(hn::Max(a, b), c);
    return Middle(a, b, c);
  }

  static bool
  Row(const T * pixels, const std::array<Coordinate, 9> & given, Coordinate width, T * results)
  {
    const hn::ScalableTag<T> d;
    const std::array         offsets = given; // A copy stays in registers.
    const auto               lanes = static_cast<Coordinate>(hn::Lanes(d));
    Vector                   least = hn::Zero(Tag());
    Vector                   greatest = least;
    Coordinate               next = 0;
    for (; next < width; next += lanes)
    {
      const Coordinate x = std::min(next, width - lanes);     // The last vector overlaps the one before.
      Vector           lowA, lowB, lowC, highA, highB, highC; // NOLINT(readability-isolate-declaration)
      const Vector     a = Sort(pixels + x, offsets.data(), lowA, highA);
      const Vector     b = Sort(pixels + x, offsets.data() + 3, lowB, highB);
      const Vector     c = Sort(pixels + x, offsets.data() + 6, lowC, highC);
      const Vector     median =
        Middle(hn::Max(hn::Max(lowA, lowB), lowC), hn::Min(hn::Min(highA, highB), highC), Middle(a, b, c));
      least = hn::Min(hn::Min(lowA, lowB), hn::Min(lowC, least));
      greatest = hn::Max(hn::Max(highA, highB), hn::Max(highC, greatest));
      if (IsReal && !VFlips && !hn::AllFalse(Tag(), hn::Lt(least, hn::Zero(Tag()))))
      {
        break;
      }
      hn::StoreU(hn::BitCast(d, Flipped(median)), d, results + x);
    }
    if constexpr (IsReal)
    {
      // The keys of NaNs lie beyond those of the infinities.
      const auto       isNaN = hn::Or(hn::IsNaN(hn::BitCast(d, Flipped(least))), hn::IsNaN(hn::BitCast(d, greatest)));
      const Coordinate x = std::min(next, width - lanes);
      return hn::AllFalse(d, isNaN) && (next >= width || Nine<T, true>::Row(pixels + x, given, width - x, results + x));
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
