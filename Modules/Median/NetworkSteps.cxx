#include "Median/NetworkSteps.h"
#include "Median/SortKeys.h"

#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Median/NetworkSteps.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "Core/LoadOnce.h"

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
using Step = SelectionNetwork::Step;
constexpr std::size_t Wires = SelectionNetwork::Wires;

/** Batcher's odd-even merges, which sort `VCount` wires whose runs of `VSorted` are sorted already. */
template <std::size_t VCount, std::size_t VSorted>
struct OddEvenMerges
{
  constexpr OddEvenMerges()
  {
    for (std::size_t run = VSorted; run < VCount; run *= 2)
    {
      for (std::size_t gap = run; gap > 0; gap /= 2)
      {
        for (std::size_t wire = 0; wire + gap < VCount; ++wire)
        {
          if (wire / (2 * run) == (wire + gap) / (2 * run) && wire / gap % 2 == (gap == run ? 0 : 1))
          {
            low[count] = wire;
            high[count++] = wire + gap;
          }
        }
      }
    }
  }

  std::array<std::size_t, 4 * Wires> low{};
  std::array<std::size_t, 4 * Wires> high{};
  std::size_t                        count = 0;
};

template <typename K>
struct Network
{
  using Tag = hn::ScalableTag<K>;
  using Vector = hn::Vec<Tag>;

  static HWY_INLINE void
  Order(Vector & low, Vector & high)
  {
    // Intel runs minima and maxima of 512 bits on one port, and logic on two. Others lack both for 64 bits.
    const Vector least = hn::Min(low, high);
    high = HWY_TARGET <= HWY_AVX3 || sizeof(K) == 8 ? hn::Xor3(low, high, least) : hn::Max(low, high);
    low = least;
  }

  template <typename TMerges, std::size_t VCount, std::size_t... C>
  static HWY_INLINE void
  Compare([[maybe_unused]] const std::array<Vector *, VCount> & wires, std::index_sequence<C...>)
  {
    [[maybe_unused]] constexpr TMerges merges;
    (Order(*std::get<merges.low[C]>(wires), *std::get<merges.high[C]>(wires)), ...);
  }

  template <std::size_t VSorted, typename... TVectors>
  static HWY_INLINE void
  SortAndStore(K * slot, Coordinate stride, TVectors... values)
  {
    using Merges = OddEvenMerges<sizeof...(values), VSorted>;
    Compare<Merges>(std::array<Vector *, sizeof...(values)>{ &values... }, std::make_index_sequence<Merges().count>());
    Coordinate wire = 0;
    (hn::Store(values, Tag(), slot + stride * wire++), ...);
  }

  template <std::size_t... I>
  static void
  Sort(const K * keys, const Coordinate * offsets, Coordinate vectors, K * slot, Coordinate pitch)
  {
    const auto lanes = static_cast<Coordinate>(hn::Lanes(Tag()));
    for (; vectors > 0; --vectors, keys += lanes, slot += pitch)
    {
      SortAndStore<1>(slot, lanes, LoadOnce(Tag(), keys + offsets[I])...);
    }
  }

  template <std::size_t... I>
  static constexpr auto
  SortOf(std::index_sequence<I...>)
  {
    return Sort<I...>;
  }

  template <std::size_t... I>
  static constexpr auto
  SortsByCount(std::index_sequence<I...>)
  {
    return std::array{ SortOf(std::make_index_sequence<I + 1>())... };
  }

  template <std::size_t... I>
  static HWY_INLINE void
  Merge(K * slot, Coordinate stride, std::index_sequence<I...>)
  {
    SortAndStore<Wires / 2>(slot, stride, LoadOnce(Tag(), slot + static_cast<Coordinate>(I) * stride)...);
  }

  static HWY_INLINE void
  Exchange(K * slot, Coordinate stride, Coordinate pairs)
  {
    for (; pairs > 0; --pairs, slot += 2 * stride)
    {
      SortAndStore<1>(slot, stride, LoadOnce(Tag(), slot), LoadOnce(Tag(), slot + stride));
    }
  }

  /** The place + 1 least values are some of the first half, and the rest of the second. */
  static HWY_INLINE void
  Pick(const SelectionNetwork & network, const K * slots, Coordinate vectors, K * results)
  {
    const auto lanes = static_cast<Coordinate>(hn::Lanes(Tag()));
    const auto [a, b] = network.halves;
    const Coordinate taken = network.place + 1;
    const Coordinate fewest = std::max<Coordinate>(0, taken - b.count);
    const Coordinate splits = std::min(a.count, taken) - fewest + 1;
    const Coordinate pitch = network.slots * lanes;
    for (; vectors > 0; --vectors, slots += pitch, results += lanes)
    {
      const K * rising = slots + (a.slot + fewest - 1) * lanes;
      const K * falling = slots + (b.slot + taken - fewest - 1) * lanes;
      Vector    best = hn::Max(hn::Load(Tag(), rising), hn::Load(Tag(), falling));
      for (Coordinate i = 1; i < splits; ++i)
      {
        best = hn::Min(best, hn::Max(hn::Load(Tag(), rising + i * lanes), hn::Load(Tag(), falling - i * lanes)));
      }
      hn::Store(best, Tag(), results);
    }
  }

  static void
  Select(const SelectionNetwork & network, const WindowBlock<K> & block, K * slots, K * results)
  {
    static constexpr auto sorts = SortsByCount(std::make_index_sequence<Wires>());
    const auto            lanes = static_cast<Coordinate>(hn::Lanes(Tag()));
    const Coordinate      pitch = network.slots * lanes;
    for (const Step & step : network.steps)
    {
      K * slot = slots + step.slot * lanes;
      if (step.kind == Step::Kind::Sort)
      {
        sorts[step.count - 1](block.keys, block.offsets + step.pixel, block.vectors, slot, pitch);
        continue;
      }
      const Coordinate stride = step.stride * lanes;
      const Coordinate pairs = step.kind == Step::Kind::Exchange ? step.count : 0;
      for (Coordinate left = block.vectors; left > 0; --left, slot += pitch)
      {
        pairs == 0 ? Merge(slot, stride, std::make_index_sequence<Wires>()) : Exchange(slot, stride, pairs);
      }
    }
    Pick(network, slots, block.vectors, results);
  }

  static void
  ReplaceNaNs(const WindowBlock<K> & block,
              Coordinate             pixels,
              const K *              sinking,
              K *                    copy,
              const Coordinate *     copyOffsets)
  {
    const Tag    d;
    const auto   lanes = static_cast<Coordinate>(hn::Lanes(d));
    const Vector nan = hn::Set(d, NaNKey<K>);
    const Vector one = hn::Set(d, 1);
    for (Coordinate x = 0; x < block.vectors * lanes; x += lanes)
    {
      Vector nans = hn::Zero(d);
      for (Coordinate i = 0; i < pixels; ++i)
      {
        nans = hn::MaskedAddOr(nans, hn::Eq(hn::LoadU(d, block.keys + x + block.offsets[i]), nan), nans, one);
      }
      Vector left = hn::GatherIndex(d, sinking, nans);
      for (Coordinate i = 0; i < pixels; ++i)
      {
        const Vector keys = hn::LoadU(d, block.keys + x + block.offsets[i]);
        const auto   isNaN = hn::Eq(keys, nan);
        const auto   sinks = hn::And(isNaN, hn::Gt(left, hn::Zero(d)));
        hn::Store(hn::IfThenElse(sinks, hn::Not(nan), keys), d, copy + x + copyOffsets[i]);
        left = hn::MaskedSubOr(left, isNaN, left, one);
      }
    }
  }
};

template <typename K>
NetworkSteps<K>
SelectSteps()
{
  NetworkSteps<K> steps{ Network<K>::Select, nullptr };
  if constexpr (sizeof(K) >= sizeof(float))
  {
    steps.replaceNaNs = Network<K>::ReplaceNaNs;
  }
  return steps;
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
template <typename K>
NetworkSteps<K>
NetworkStepsFor()
{
  HWY_EXPORT_T(Table, SelectSteps<K>);
  return HWY_DYNAMIC_DISPATCH_T(Table)();
}

#  define FASTFILTERING_INSTANTIATE(K) template NetworkSteps<K> NetworkStepsFor();
FASTFILTERING_FOR_EACH_KEY_TYPE(FASTFILTERING_INSTANTIATE)
} // namespace itk::fastfiltering
#endif
