#include "Median/SlidingHistogram.h"
#include "Median/SortKeys.h"

#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Median/SlidingHistogram.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#ifndef FASTFILTERING_HISTOGRAM
#  define FASTFILTERING_HISTOGRAM
namespace itk::fastfiltering
{
namespace
{
constexpr std::uint32_t WidestGroup = 64;

/** The pixels that a step along one axis adds and removes, as offsets from the window's corner before it. */
struct Faces
{
  Coordinate                stride;
  std::vector<std::int32_t> entering;
  std::vector<std::int32_t> leaving;
};

/** The window at one place. */
struct Histogram
{
  const std::uint32_t * bins; // of the pixel at its corner
  std::uint8_t *        flags;
  std::uint32_t         firstNaN; // the first bin that holds one
  double                rank;
  Coordinate            numbers = 0; // in the window
  std::uint32_t         group = 0;   // the first bin of the group in which the last search ended
  Coordinate            below = 0;   // pixels in the bins before that
};
} // namespace
} // namespace itk::fastfiltering
#endif

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
namespace hn = hwy::HWY_NAMESPACE;

template <bool VHasNaNs>
HWY_INLINE void
Move(Histogram & window, const Faces & faces)
{
  const std::int32_t * const entering = faces.entering.data();
  const std::int32_t * const leaving = faces.leaving.data();
  Coordinate                 left = 0;
  for (std::size_t i = 0, count = faces.entering.size(); i < count; ++i)
  {
    const std::uint32_t in = window.bins[entering[i]];
    const std::uint32_t out = window.bins[leaving[i]];
    window.flags[in] = 1;
    window.flags[out] = 0;
    window.below += in < window.group ? 1 : 0;
    left += out < window.group ? 1 : 0;
    if constexpr (VHasNaNs)
    {
      window.numbers += in < window.firstNaN ? 1 : 0;
      window.numbers -= out < window.firstNaN ? 1 : 0;
    }
  }
  window.below -= left;
  window.bins += faces.stride;
}

/** The bin of the pixel at this place in the sorted window. */
HWY_INLINE std::uint32_t
Search(Histogram & window, Coordinate place)
{
  const hn::CappedTag<std::uint8_t, WidestGroup> d;
  const auto                                     lanes = static_cast<std::uint32_t>(hn::Lanes(d));
  const auto group = [&]() HWY_ATTR { return hn::Ne(hn::Load(d, window.flags + window.group), hn::Zero(d)); };
  const auto held = [&]() HWY_ATTR { return static_cast<Coordinate>(hn::CountTrue(d, group())); };
  while (window.below > place)
  {
    window.group -= lanes;
    window.below -= held();
  }
  for (; window.below + held() <= place; window.group += lanes)
  {
    window.below += held();
  }
  // Halving needs no branch, which here would be mispredicted.
  std::uint64_t bits = 0;
  hn::StoreMaskBits(d, group(), reinterpret_cast<std::uint8_t *>(&bits));
  std::uint32_t bit = 0;
  for (std::uint32_t width = lanes / 2; width > 0; width /= 2)
  {
    const auto before = static_cast<Coordinate>(hwy::PopCount(bits << (WidestGroup - bit - width)));
    bit += width * static_cast<std::uint32_t>(window.below + before <= place);
  }
  return window.group + bit;
}

template <bool VHasNaNs>
void
SlideAlongRow(Histogram & state, const Faces & first, const Faces & along, Coordinate width, std::uint32_t * found)
{
  Histogram  window = state; // A copy stays in registers.
  Coordinate place = PlaceOfRank(window.rank, window.numbers);
  for (Coordinate x = 0; x < width; ++x)
  {
    Move<VHasNaNs>(window, x == 0 ? first : along);
    place = VHasNaNs ? std::max<Coordinate>(PlaceOfRank(window.rank, window.numbers), 0) : place;
    found[x] = Search(window, place);
  }
  state = window;
}

/** Makes the step `first`, and then goes along a row. It finds the wanted bin at `width` places. */
void
Slide(Histogram &     window,
      bool            hasNaNs,
      const Faces &   first,
      const Faces &   along,
      Coordinate      width,
      std::uint32_t * found)
{
  (hasNaNs ? SlideAlongRow<true> : SlideAlongRow<false>)(window, first, along, width, found);
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
HWY_EXPORT(Slide);

namespace
{
Faces
FacesOf(const std::vector<Coordinate> & offsets, Coordinate stride)
{
  std::vector<Coordinate> moved = offsets;
  std::for_each(moved.begin(), moved.end(), [&](Coordinate & offset) { offset += stride; });
  Faces faces{ stride, {}, {} };
  std::set_difference(moved.begin(), moved.end(), offsets.begin(), offsets.end(), std::back_inserter(faces.entering));
  std::set_difference(offsets.begin(), offsets.end(), moved.begin(), moved.end(), std::back_inserter(faces.leaving));
  return faces;
}
} // namespace

template <typename K>
void
SlidingHistogram<K>::Sort(const KeyBrick<K> & brick)
{
  // Only the bits in which keys differ need a pass.
  const K       least = *std::min_element(brick.keys, brick.keys + brick.count);
  const auto    excess = [&](K key) { return static_cast<std::uint64_t>(key) - static_cast<std::uint64_t>(least); };
  std::uint64_t used = 0;
  std::for_each(brick.keys, brick.keys + brick.count, [&](K key) { used |= excess(key); });

  constexpr std::uint64_t digits = 1 << 11;
  m_Order.resize(brick.count);
  m_Bins.resize(brick.count);
  std::iota(m_Order.begin(), m_Order.end(), 0);
  while (used != 0)
  {
    const std::size_t shift = hwy::Num0BitsBelowLS1Bit_Nonzero64(used);
    const auto        digit = [&](K key) { return (excess(key) >> shift) % digits; };
    used &= ~((digits - 1) << shift);
    std::array<std::uint32_t, digits> starts{};
    std::for_each(brick.keys, brick.keys + brick.count, [&](K key) { ++starts[digit(key)]; });
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), 0U);
    for (const std::uint32_t pixel : m_Order)
    {
      m_Bins[starts[digit(brick.keys[pixel])]++] = pixel;
    }
    m_Order.swap(m_Bins);
  }
  for (std::uint32_t bin = 0; bin < m_Order.size(); ++bin)
  {
    m_Bins[m_Order[bin]] = bin;
  }
}

template <typename K>
void
SlidingHistogram<K>::Run(const KeyBrick<K> & brick, const RowSink<K> & sink)
{
  Sort(brick);
  std::uint8_t * const flags = m_Flags.Hold(brick.count);
  std::fill_n(flags, RoundUp(brick.count, WidestGroup), 0);
  const auto isNumber = [&](std::uint32_t pixel) { return !brick.hasNaNs || brick.keys[pixel] != NaNKey<K>; };
  const auto firstNaN = std::partition_point(m_Order.begin(), m_Order.end(), isNumber) - m_Order.begin();
  Histogram  window{ m_Bins.data(), flags, static_cast<std::uint32_t>(firstNaN), m_Rank };
  for (const Coordinate offset : brick.offsets)
  {
    flags[m_Bins[offset]] = 1;
    window.numbers += m_Bins[offset] < window.firstNaN ? 1 : 0;
  }

  PerAxis<Faces> forwards{};
  PerAxis<Faces> backwards{};
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    if (brick.tileSize[axis] > 1)
    {
      forwards[axis] = FacesOf(brick.offsets, brick.strides[axis]);
      backwards[axis] = FacesOf(brick.offsets, -brick.strides[axis]);
    }
  }

  const Box                  tile{ {}, brick.tileSize };
  K * const                  results = m_Results.Hold(tile.size[0]);
  std::vector<std::uint32_t> found(tile.size[0]);
  Index                      row{};
  Index                      direction = Filled(1);
  const auto  step = [&](unsigned axis) { return direction[axis] > 0 ? &forwards[axis] : &backwards[axis]; };
  const Faces standStill{};
  for (const Faces * toRow = &standStill; toRow != nullptr;)
  {
    HWY_DYNAMIC_DISPATCH(Slide)(window, brick.hasNaNs, *toRow, *step(0), tile.size[0], found.data());
    std::transform(found.begin(), found.end(), results, [&](std::uint32_t bin) { return brick.keys[m_Order[bin]]; });
    std::reverse(results, results + (direction[0] > 0 ? 0 : tile.size[0]));
    sink(row, 1, results);

    // Each axis that has come to its end turns round, and the next one takes a step.
    toRow = nullptr;
    for (unsigned axis = 1; axis < MaximumDimension && toRow == nullptr; ++axis)
    {
      direction[axis - 1] *= -1;
      if (tile.Holds(axis, row[axis] + direction[axis]))
      {
        row[axis] += direction[axis];
        toRow = step(axis);
      }
    }
  }
}

#  define FASTFILTERING_INSTANTIATE(K) template class SlidingHistogram<K>;
FASTFILTERING_FOR_EACH_KEY_TYPE(FASTFILTERING_INSTANTIATE)
} // namespace itk::fastfiltering
#endif
