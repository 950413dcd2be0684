#include "Engine/Convert.h"
#include "Core/Memory.h"

#include <algorithm>
#include <cmath>
#include <type_traits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Engine/Convert.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
namespace hn = hwy::HWY_NAMESPACE;

template <typename S>
constexpr bool IsShortInteger = std::is_integral_v<S> && !std::is_same_v<S, bool> && sizeof(S) <= 2;

/** The pairs of sample and work type that planners choose for common images. The rest convert one by one. */
template <typename S, typename T>
constexpr bool HasVectorPath =
  std::is_same_v<S, T> || IsShortInteger<S> || (std::is_same_v<S, float> && std::is_same_v<T, double>);

template <typename S, typename T>
S
Narrow(T value)
{
  if constexpr (std::is_floating_point_v<S> || std::is_same_v<S, T>)
  {
    return static_cast<S>(value);
  }
  else
  {
    using Limits = std::numeric_limits<S>;
    const double rounded = std::nearbyint(static_cast<double>(value));
    if (rounded >= static_cast<double>(Limits::max()))
    {
      return Limits::max();
    }
    if (rounded <= static_cast<double>(Limits::lowest()))
    {
      return Limits::lowest();
    }
    return std::isnan(rounded) ? S{} : static_cast<S>(rounded);
  }
}

template <typename D, typename S>
HWY_INLINE hn::Vec<D>
LoadWidened(D d, const S * samples)
{
  using T = hn::TFromD<D>;
  const auto narrow = hn::LoadU(hn::Rebind<S, D>(), samples);
  if constexpr (std::is_same_v<S, T>)
  {
    return narrow;
  }
  else if constexpr (std::is_same_v<S, float> || std::is_same_v<T, std::int32_t>)
  {
    return hn::PromoteTo(d, narrow);
  }
  else if constexpr (std::is_same_v<T, float>)
  {
    return hn::ConvertTo(d, hn::PromoteTo(hn::Rebind<std::int32_t, D>(), narrow));
  }
  else
  {
    return hn::PromoteTo(d, hn::PromoteTo(hn::Rebind<std::int32_t, D>(), narrow));
  }
}

template <typename D, typename S>
HWY_INLINE void
StoreNarrowed(D d, hn::Vec<D> values, S * samples)
{
  using T = hn::TFromD<D>;
  const hn::Rebind<S, D> narrow;
  if constexpr (std::is_same_v<S, T>)
  {
    hn::StoreU(values, d, samples);
  }
  else if constexpr (std::is_same_v<S, float> || std::is_same_v<T, std::int32_t>)
  {
    hn::StoreU(hn::DemoteTo(narrow, values), narrow, samples);
  }
  else
  {
    const auto                        clamped = hn::Clamp(hn::IfThenZeroElse(hn::IsNaN(values), values),
                                                          hn::Set(d, std::numeric_limits<S>::lowest()),
                                                          hn::Set(d, std::numeric_limits<S>::max()));
    const hn::Rebind<std::int32_t, D> integers;
    if constexpr (std::is_same_v<T, float>)
    {
      hn::StoreU(hn::DemoteTo(narrow, hn::NearestInt(clamped)), narrow, samples);
    }
    else
    {
      hn::StoreU(hn::DemoteTo(narrow, hn::DemoteTo(integers, hn::Round(clamped))), narrow, samples);
    }
  }
}

template <typename S, typename T>
void
Load(const std::byte * bytes, Coordinate stride, Coordinate count, T * values)
{
  const hn::ScalableTag<T> d;
  const auto               lanes = static_cast<Coordinate>(hn::Lanes(d));
  if constexpr (HasVectorPath<S, T>)
  {
    if (stride == sizeof(S) && count >= lanes)
    {
      const auto * samples = reinterpret_cast<const S *>(bytes);
      for (Coordinate i = 0; i < count - lanes; i += lanes)
      {
        hn::StoreU(LoadWidened(d, samples + i), d, values + i);
      }
      hn::StoreU(LoadWidened(d, samples + count - lanes), d, values + count - lanes); // overlaps the one before
      return;
    }
  }
  for (Coordinate i = 0; i < count; ++i)
  {
    values[i] = static_cast<T>(*reinterpret_cast<const S *>(bytes + i * stride));
  }
}

template <typename S, typename T>
void
Store(const T * values, Coordinate count, std::byte * bytes, Coordinate stride)
{
  const hn::ScalableTag<T> d;
  const auto               lanes = static_cast<Coordinate>(hn::Lanes(d));
  if constexpr (HasVectorPath<S, T>)
  {
    if (count >= lanes)
    {
      for (Coordinate next = 0; next < count; next += lanes)
      {
        const Coordinate i = std::min(next, count - lanes); // The last vector overlaps the one before.
        if (stride == sizeof(S))
        {
          StoreNarrowed(d, hn::LoadU(d, values + i), reinterpret_cast<S *>(bytes) + i);
          continue;
        }
        std::array<S, hn::MaxLanes(d)> dense;
        StoreNarrowed(d, hn::LoadU(d, values + i), dense.data());
        for (Coordinate lane = 0; lane < lanes; ++lane)
        {
          *reinterpret_cast<S *>(bytes + (i + lane) * stride) = dense[lane];
        }
      }
      return;
    }
  }
  for (Coordinate i = 0; i < count; ++i)
  {
    *reinterpret_cast<S *>(bytes + i * stride) = Narrow<S>(values[i]);
  }
}

/** Only the work types convert. */
template <typename S, typename T>
using Stored = std::conditional_t<IsWork<T>, S, T>;

template <typename T>
LoadFunction<T>
SelectLoader(SampleType type)
{
  return WithSampleType(type, [](auto zero) -> LoadFunction<T> { return Load<Stored<decltype(zero), T>, T>; });
}

template <typename T>
StoreFunction<T>
SelectStorer(SampleType type)
{
  return WithSampleType(type, [](auto zero) -> StoreFunction<T> { return Store<Stored<decltype(zero), T>, T>; });
}

Coordinate
BytesInVector()
{
  return static_cast<Coordinate>(hn::Lanes(hn::ScalableTag<std::uint8_t>()));
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
template <typename T>
LoadFunction<T>
LoaderFor(SampleType type)
{
  HWY_EXPORT_T(Table, SelectLoader<T>);
  return HWY_DYNAMIC_DISPATCH_T(Table)(type);
}

template <typename T>
StoreFunction<T>
StorerFor(SampleType type)
{
  HWY_EXPORT_T(Table, SelectStorer<T>);
  return HWY_DYNAMIC_DISPATCH_T(Table)(type);
}

#  define FASTFILTERING_INSTANTIATE(T)                                                                                 \
    template LoadFunction<T>  LoaderFor(SampleType);                                                                   \
    template StoreFunction<T> StorerFor(SampleType);
FASTFILTERING_FOR_EACH_LANE_TYPE(FASTFILTERING_INSTANTIATE)

HWY_EXPORT(BytesInVector);

Coordinate
VectorBytes()
{
  return HWY_DYNAMIC_DISPATCH(BytesInVector)();
}
} // namespace itk::fastfiltering
#endif
