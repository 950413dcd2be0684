#include "Fourier/BandRows.h"
#include "Core/Dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Fourier/BandRows.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
namespace hn = hwy::HWY_NAMESPACE;

template <typename T>
BandSummary
Select(T * rows, Coordinate width, Coordinate count, Coordinate stride, T cutoff, T scale)
{
  const hn::ScalableTag<T> d;
  auto                     largest = hn::Zero(d);
  auto                     total = hn::Zero(d);
  auto                     allKept = hn::Eq(total, total);
  for (T * row = rows; count > 0; --count, row += stride)
  {
    auto sum = hn::Zero(d);
    auto peak = hn::Zero(d);
    for (Coordinate x = 0; x < width; x += hn::Lanes(d))
    {
      const auto values = hn::LoadU(d, row + x);
      const auto isKept = hn::Lt(hn::Abs(values), hn::Set(d, cutoff));
      const auto kept = hn::IfThenElseZero(isKept, values);
      allKept = hn::And(allKept, isKept);
      peak = hn::Max(peak, hn::Abs(kept));
      sum = hn::Add(sum, hn::Abs(kept));
      hn::StoreU(hn::Mul(kept, hn::Set(d, scale)), d, row + x);
    }
    largest = hn::Max(largest, peak);
    total = hn::Add(total, sum);
  }
  return { hn::ReduceMax(d, largest), hn::ReduceSum(d, total), !hn::AllTrue(d, allKept) };
}

template <typename T>
bool
Indicate(T * row, Coordinate width)
{
  const hn::ScalableTag<T> d;
  auto                     infinite = hn::IsInf(hn::Zero(d));
  for (Coordinate x = 0; x < width; x += hn::Lanes(d))
  {
    const auto values = hn::LoadU(d, row + x);
    infinite = hn::Or(infinite, hn::IsInf(values));
    hn::StoreU(hn::IfThenZeroElse(hn::IsFinite(values), hn::Set(d, 1)), d, row + x);
  }
  return !hn::AllFalse(d, infinite);
}

template <typename T>
void
Finish(const T * values, T * results, Coordinate width, const BandFinish<T> & settings)
{
  const hn::ScalableTag<T> d;
  const BandFinish<T>      how = settings; // A copy stays in registers.
  const bool               merges = how.replacesWithin < HUGE_VAL;
  for (Coordinate x = 0; x < width; x += hn::Lanes(d))
  {
    auto result = hn::LoadU(d, values + x);
    result = hn::IfThenZeroElse(hn::Lt(hn::Abs(result), hn::Set(d, how.zeroBelow)), result);
    result = hn::Mul(hn::Mul(result, hn::Set(d, how.norm)), hn::Set(d, how.unscale));
    result = hn::Clamp(how.rounds ? hn::Round(result) : result, hn::Set(d, -how.limit), hn::Set(d, how.limit));
    if (merges)
    {
      const auto earlier = hn::LoadU(d, results + x);
      result = hn::IfThenElse(hn::Le(hn::AbsDiff(earlier, result), hn::Set(d, how.replacesWithin)), result, earlier);
    }
    hn::StoreU(result, d, results + x);
  }
}

template <typename T>
void
Spoil(const T * counts, T * results, Coordinate width)
{
  const hn::ScalableTag<T> d;
  for (Coordinate x = 0; x < width; x += hn::Lanes(d))
  {
    const auto isReached = hn::Gt(hn::LoadU(d, counts + x), hn::Set(d, 0.5F));
    hn::StoreU(hn::IfThenElse(isReached, hn::Set(d, NAN), hn::LoadU(d, results + x)), d, results + x);
  }
}

template <typename T>
BandRows<T>
SelectBandRows()
{
  return { Select<T>, Indicate<T>, Finish<T>, Spoil<T> };
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
FASTFILTERING_DISPATCH(BandRows, BandRowsFor, SelectBandRows);
} // namespace itk::fastfiltering
#endif
