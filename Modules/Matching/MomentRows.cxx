#include "Matching/MomentRows.h"
#include "Core/Dispatch.h"

#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Matching/MomentRows.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
namespace hn = hwy::HWY_NAMESPACE;

/** The update of Chan, Golub and LeVeque, about the mean of the first part. Parts that are alike have one area, and all
 * have spreads unless they are pixels. */
template <bool VAreAlike, bool VArePixels, typename T, std::size_t... I>
HWY_INLINE void
MergeParts(const MomentPart<T> * list, Coordinate width, T * means, T * spreads, std::index_sequence<I...>)
{
  const hn::ScalableTag<T>                          d;
  const std::array<MomentPart<T>, 1 + sizeof...(I)> parts{ list[0], list[1 + I]... };
  const T                                           unit = VAreAlike ? parts[0].area : 1;
  const auto share = hn::Set(d, unit / (parts[0].area + ... + parts[1 + I].area));
  const auto spreadOf = [&](const MomentPart<T> & part, Coordinate x) HWY_ATTR {
    return VAreAlike || part.spreads != nullptr ? hn::LoadU(d, part.spreads + x) : hn::Zero(d);
  };
  for (Coordinate x = 0; x < width; x += hn::Lanes(d))
  {
    const auto reference = hn::LoadU(d, parts[0].means + x);
    auto       sum = hn::Sub(reference, reference); // An infinity must spoil its windows as a NaN does.
    auto       squares = hn::Zero(d);
    auto       within = VArePixels ? squares : spreadOf(parts[0], x);
    [[maybe_unused]] const auto add = [&](const MomentPart<T> & part) HWY_ATTR {
      const auto deviation = hn::Sub(hn::LoadU(d, part.means + x), reference);
      const auto weighted = VAreAlike ? deviation : hn::Mul(deviation, hn::Set(d, part.area));
      sum = hn::Add(sum, weighted);
      squares = hn::MulAdd(weighted, deviation, squares);
      within = VArePixels ? within : hn::Add(within, spreadOf(part, x));
    };
    (add(parts[1 + I]), ...);
    const auto shift = hn::Mul(sum, share);
    const auto between = hn::NegMulAdd(shift, sum, squares);
    hn::Store(hn::Add(reference, shift), d, means + x);
    hn::Store(VArePixels ? between : hn::MulAdd(between, hn::Set(d, unit), within), d, spreads + x);
  }
}

template <typename T, std::size_t VCount = MomentRows<T>::MostParts>
void
Merge(const MomentPart<T> * parts, std::size_t count, Coordinate width, T * means, T * spreads)
{
  if (count == VCount)
  {
    const std::make_index_sequence<VCount - 1> others;
    const auto                                 isAlike = [&](const MomentPart<T> & part) {
      return part.area == parts[0].area && part.spreads != nullptr;
    };
    if (parts[0].area == 1 && parts[0].spreads == nullptr)
    {
      MergeParts<true, true>(parts, width, means, spreads, others);
    }
    else if (std::all_of(parts, parts + count, isAlike))
    {
      MergeParts<true, false>(parts, width, means, spreads, others);
    }
    else
    {
      MergeParts<false, false>(parts, width, means, spreads, others);
    }
  }
  else if constexpr (VCount > 1)
  {
    Merge<T, VCount - 1>(parts, count, width, means, spreads);
  }
}

template <typename T>
void
Decimate(const MomentPart<T> & part, Coordinate step, Coordinate count, T * means, T * deviations)
{
  for (Coordinate i = 0; i < count; ++i)
  {
    means[i] = part.means[i * step];
    deviations[i] = part.spreads[i * step];
  }
  const hn::ScalableTag<T> d;
  const auto               share = hn::Set(d, 1 / part.area);
  Coordinate               i = 0;
  for (; i + static_cast<Coordinate>(hn::Lanes(d)) <= count; i += hn::Lanes(d))
  {
    hn::StoreU(hn::Sqrt(hn::Abs(hn::Mul(hn::LoadU(d, deviations + i), share))), d, deviations + i);
  }
  for (; i < count; ++i)
  {
    deviations[i] = std::sqrt(std::abs(deviations[i] * (1 / part.area)));
  }
}

template <typename T>
void
Survey(const T * rows, Coordinate width, Coordinate count, Coordinate stride, SampleRange & range)
{
  const hn::ScalableTag<T> d;
  const auto               infinity = hn::Inf(d);
  auto                     low = infinity;
  auto                     high = hn::Neg(infinity);
  auto                     faintest = infinity;
  auto                     others = hn::Ne(infinity, infinity);
  for (const T * row = rows; count > 0; --count, row += stride)
  {
    const auto add = [&](Coordinate x, auto isInRow) HWY_ATTR {
      const auto value = hn::Load(d, row + x);
      const auto counts = hn::And(isInRow, hn::Lt(hn::Abs(value), infinity));
      others = hn::Or(others, hn::AndNot(counts, isInRow));
      low = hn::Min(low, hn::IfThenElse(counts, value, infinity));
      high = hn::Max(high, hn::IfThenElse(counts, value, hn::Neg(infinity)));
      faintest =
        hn::Min(faintest, hn::IfThenElse(hn::And(counts, hn::Ne(value, hn::Zero(d))), hn::Abs(value), infinity));
    };
    Coordinate x = 0;
    for (; x + static_cast<Coordinate>(hn::Lanes(d)) < width; x += hn::Lanes(d))
    {
      add(x, hn::Eq(infinity, infinity));
    }
    add(x, hn::FirstN(d, width - x));
  }
  range = { std::min<double>(range.low, hn::ReduceMin(d, low)),
            std::max<double>(range.high, hn::ReduceMax(d, high)),
            std::min<double>(range.faintest, hn::ReduceMin(d, faintest)),
            range.hasOthers || !hn::AllFalse(d, others) };
}

template <typename T>
T
Centre(const T * row, Coordinate width, T offset, T cutoff, T * result)
{
  const hn::ScalableTag<T> d;
  auto                     largest = hn::Zero(d);
  const auto               keep = [&](Coordinate x, auto isInRow) HWY_ATTR {
    const auto value = hn::Sub(hn::Load(d, row + x), hn::Set(d, offset));
    const auto kept = hn::IfThenElseZero(hn::And(isInRow, hn::Le(hn::Abs(value), hn::Set(d, cutoff))), value);
    largest = hn::Max(largest, hn::Abs(kept));
    hn::StoreU(kept, d, result + x);
  };
  Coordinate x = 0;
  for (; x + static_cast<Coordinate>(hn::Lanes(d)) < width; x += hn::Lanes(d))
  {
    keep(x, hn::Eq(hn::Zero(d), hn::Zero(d)));
  }
  keep(x, hn::FirstN(d, width - x));
  return hn::ReduceMax(d, largest);
}

template <typename T>
MomentRows<T>
SelectMomentRows()
{
  return { Merge<T>, Decimate<T>, Survey<T>, Centre<T> };
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
FASTFILTERING_DISPATCH(MomentRows, MomentRowsFor, SelectMomentRows);
} // namespace itk::fastfiltering
#endif
