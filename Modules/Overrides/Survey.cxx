#include "Overrides/Survey.h"
#include "Engine/Tiles.h"

#include <cmath>
#include <mutex>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Overrides/Survey.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
namespace hn = hwy::HWY_NAMESPACE;

/** Read as signed integers, magnitudes keep their order, NaNs lie beyond infinity, and -0 is the lowest of all. */
template <typename T>
Survey
SurveySamples(const View & view)
{
  using Bits = hwy::MakeSigned<T>;
  const hn::ScalableTag<T>    d;
  const hn::ScalableTag<Bits> integers;
  auto                        largest = hn::Zero(integers);
  auto                        lowest = hn::Zero(integers);
  auto                        fractions = hn::Zero(d);
  const auto                  take = [&](auto values) HWY_ATTR {
    largest = hn::Max(largest, hn::BitCast(integers, hn::Abs(values)));
    lowest = hn::Min(lowest, hn::BitCast(integers, values));
    fractions = hn::Or(fractions, hn::Xor(values, hn::Trunc(values)));
  };
  const std::size_t width = view.box.size[0] * view.components;
  const std::size_t whole = width / hn::Lanes(d) * hn::Lanes(d);
  Index             position = view.box.start;
  do
  {
    const auto * const row = reinterpret_cast<const T *>(view.At(position));
    for (std::size_t x = 0; x < whole; x += hn::Lanes(d))
    {
      take(hn::LoadU(d, row + x));
    }
    take(hn::LoadN(d, row + whole, width - whole));
  } while (view.box.Next(position, 1));
  const auto magnitude = hwy::BitCastScalar<T>(hn::ReduceMax(integers, largest));
  return { std::isnan(magnitude) ? HUGE_VAL : magnitude,
           hn::ReduceMin(integers, lowest) == std::numeric_limits<Bits>::lowest(),
           !hn::AllTrue(integers, hn::Eq(hn::BitCast(integers, fractions), hn::Zero(integers))) };
}

Survey
SurveyTile(const View & view)
{
  return view.type == SampleType::Float ? SurveySamples<float>(view) : SurveySamples<double>(view);
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
HWY_EXPORT(SurveyTile);

Survey
SurveyReals(const View & view, Workers & workers)
{
  Index      tileSize = view.box.size;
  Coordinate pixels = 1 << 18;
  for (Coordinate & length : tileSize)
  {
    length = std::min(length, pixels);
    pixels /= length;
  }
  Survey     all;
  std::mutex mutex;
  ForEachTile(view.box, tileSize, workers, [&](const Box & tile, Workers &) {
    const Survey           part = HWY_DYNAMIC_DISPATCH(SurveyTile)(view.Cropped(tile));
    const std::scoped_lock lock(mutex);
    all = { std::max(all.largest, part.largest),
            all.hasNegativeZero || part.hasNegativeZero,
            all.hasFractions || part.hasFractions };
  });
  return all;
}
} // namespace itk::fastfiltering
#endif
