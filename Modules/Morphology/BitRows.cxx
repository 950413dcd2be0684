#include "Morphology/BitRows.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Morphology/BitRows.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
namespace hn = hwy::HWY_NAMESPACE;

/** Calls `visit(d, x)` for vectors that cover a row. The last may overlap the one before. */
template <typename T, typename TVisitor>
HWY_INLINE void
CoverRow(Coordinate width, const TVisitor & visit)
{
  const auto cover = [&](auto d) HWY_ATTR {
    const auto lanes = static_cast<Coordinate>(hn::Lanes(d));
    for (Coordinate x = 0; x < width && width >= lanes; x += lanes)
    {
      visit(d, std::min(x, width - lanes));
    }
    return width >= lanes;
  };
  static_cast<void>(cover(hn::ScalableTag<T>()) || cover(hn::CappedTag<T, 16 / sizeof(T)>()) ||
                    cover(hn::CappedTag<T, 1>()));
}

template <typename T>
void
Pack(const MaskValues<T> & values, const T * pixels, Coordinate width, std::uint8_t bit, std::uint8_t * bytes)
{
  const std::uint8_t inversion = values.inverts ? 0xFF : 0;
  CoverRow<T>(width, [=, foreground = values.foreground](auto d, Coordinate x) HWY_ATTR {
    const hn::Rebind<std::uint8_t, decltype(d)> narrow;
    const hn::RebindToUnsigned<decltype(d)>     wide;
    const auto                                  equal =
      hn::VecFromMask(wide, hn::RebindMask(wide, hn::Eq(hn::LoadU(d, pixels + x), hn::Set(d, foreground))));
    auto set = hn::Set(narrow, inversion);
    if constexpr (sizeof(T) == 1)
    {
      set = hn::Xor(set, equal);
    }
    else
    {
      set = hn::Xor(set, hn::TruncateTo(narrow, equal));
    }
    hn::StoreU(hn::BitwiseIfThenElse(hn::Set(narrow, bit), set, hn::LoadU(narrow, bytes + x)), narrow, bytes + x);
  });
}

template <typename T>
void
Unpack(const MaskValues<T> & given,
       const T *             pixels,
       Coordinate            width,
       std::uint8_t          bit,
       const std::uint8_t *  bytes,
       T *                   results)
{
  CoverRow<T>(width, [=, values = given](auto d, Coordinate x) HWY_ATTR {
    const hn::Rebind<std::uint8_t, decltype(d)> narrow;
    const hn::RebindToUnsigned<decltype(d)>     wide;
    auto                                        held = hn::Set(wide, bit);
    if constexpr (sizeof(T) == 1)
    {
      held = hn::And(held, hn::LoadU(narrow, bytes + x));
    }
    else
    {
      held = hn::And(held, hn::PromoteTo(wide, hn::LoadU(narrow, bytes + x)));
    }
    const auto isForeground = hn::RebindMask(d, hn::Eq(held, hn::Set(wide, values.inverts ? 0 : bit)));
    const auto foreground = hn::Set(d, values.foreground);
    const auto labels = hn::LoadU(d, pixels + x);
    const auto others = hn::IfThenElse(hn::Eq(labels, foreground), hn::Set(d, values.background), labels);
    hn::StoreU(hn::IfThenElse(isForeground, foreground, others), d, results + x);
  });
}

template <typename T>
BitRows<T>
SelectBitRows()
{
  return { Pack<T>, Unpack<T> };
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
template <typename T>
BitRows<T>
BitRowsFor()
{
  HWY_EXPORT_T(Table, SelectBitRows<T>);
  return HWY_DYNAMIC_DISPATCH_T(Table)();
}

#  define FASTFILTERING_INSTANTIATE(T) template BitRows<T> BitRowsFor();
FASTFILTERING_FOR_EACH_LANE_TYPE(FASTFILTERING_INSTANTIATE)
} // namespace itk::fastfiltering
#endif
