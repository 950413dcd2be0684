#include "Median/SlidingHistogram.h"
#include "Median/SortKeys.h"

#include <numeric>

// No vectors are used, but the newer targets count and shift bits in one instruction.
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
constexpr std::uint32_t WordBits = 64;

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
  std::uint64_t *       words;
  std::uint32_t         firstNaN; // the first bin that holds one
  double                rank;
  Coordinate            numbers = 0; // in the window
  std::uint32_t         word = 0;    // where the last search ended
  Coordinate            below = 0;   // pixels in the words before that
};
} // namespace
} // namespace itk::fastfiltering
#endif

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
template <bool VHasNaNs>
HWY_INLINE void
Move(Histogram & window, const Faces & faces)
{
  const std::uint32_t pivot = window.word * WordBits;
  for (std::size_t i = 0, count = faces.entering.size(); i < count; ++i)
  {
    const std::uint32_t in = window.bins[faces.entering[i]];
    const std::uint32_t out = window.bins[faces.leaving[i]];
    window.words[in / WordBits] ^= std::uint64_t{ 1 } << (in % WordBits);
    window.words[out / WordBits] ^= std::uint64_t{ 1 } << (out % WordBits);
    window.below += in < pivot ? 1 : 0;
    window.below -= out < pivot ? 1 : 0;
    if constexpr (VHasNaNs)
    {
      window.numbers += in < window.firstNaN ? 1 : 0;
      window.numbers -= out < window.firstNaN ? 1 : 0;
    }
  }
  window.bins += faces.stride;
}

/** The bin of the pixel at this place in the sorted window. */
HWY_INLINE std::uint32_t
           Search(Histogram & window, Coordinate place)
{
  const auto held = [&] { return static_cast<Coordinate>(hwy::PopCount(window.words[window.word])); };
  while (window.below > place)
  {
    --window.word;
    window.below -= held();
  }
  for (; window.below + held() <= place; ++window.word)
  {
    window.below += held();
  }
  // Halving needs no branch, which here would be mispredicted.
  const std::uint64_t bits = window.words[window.word];
  std::uint32_t       bit = 0;
  for (std::uint32_t width = WordBits / 2; width > 0; width /= 2)
  {
    const auto before = static_cast<Coordinate>(hwy::PopCount(bits << (WordBits - bit - width)));
    bit += window.below + before <= place ? width : 0;
  }
  return window.word * WordBits + bit;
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
  m_Words.assign(CeilDivide(brick.count, WordBits), 0);
  const auto isNumber = [&](std::uint32_t pixel) { return !brick.hasNaNs || brick.keys[pixel] != NaNKey<K>; };
  const auto firstNaN = std::partition_point(m_Order.begin(), m_Order.end(), isNumber) - m_Order.begin();
  Histogram  window{ m_Bins.data(), m_Words.data(), static_cast<std::uint32_t>(firstNaN), m_Rank };
  for (const Coordinate offset : brick.offsets)
  {
    m_Words[m_Bins[offset] / WordBits] |= std::uint64_t{ 1 } << (m_Bins[offset] % WordBits);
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
