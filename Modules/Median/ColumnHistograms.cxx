#include "Median/ColumnHistograms.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Median/ColumnHistograms.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
namespace hn = hwy::HWY_NAMESPACE;

using Count = std::uint16_t;
constexpr Coordinate                 Bins = 16;
constexpr hn::CappedTag<Count, Bins> d;

/** What one pixel of each value adds to a set of bins. */
alignas(CacheLineBytes) constexpr auto Ramps = [] {
  std::array<Count, Bins * Bins> ramps{};
  for (Coordinate i = 0; i < Bins * Bins; ++i)
  {
    ramps[i] = i % Bins >= i / Bins ? 1 : 0;
  }
  return ramps;
}();

template <int VSign>
HWY_INLINE void
Add(const Count * more, Count * bins)
{
  for (std::size_t i = 0; i < Bins; i += hn::Lanes(d))
  {
    const auto held = hn::Load(d, bins + i);
    hn::Store(VSign > 0 ? hn::Add(held, hn::Load(d, more + i)) : hn::Sub(held, hn::Load(d, more + i)), d, bins + i);
  }
}

/** The columns' bins: first the fine ones of each coarse bin, then the coarse ones. */
struct Columns
{
  [[nodiscard]] HWY_INLINE Count *
  At(Coordinate set, Coordinate x) const
  {
    return counts + (set * (width | 1) + x) * Bins;
  }

  template <int VSign>
  HWY_INLINE void
  AddPixel(Coordinate x, Coordinate value) const
  {
    Add<VSign>(Ramps.data() + value / Bins * Bins, At(Bins, x));
    Add<VSign>(Ramps.data() + value % Bins * Bins, At(value / Bins, x));
  }

  template <int VSign>
  HWY_INLINE void
  AddRow(const std::uint8_t * values) const
  {
    for (Coordinate x = 0; x < width; ++x)
    {
      AddPixel<VSign>(x, values[x]);
    }
  }

  Count *    counts;
  Coordinate width;
};

/** Moves a set of the window's bins to `x`, or sums them anew if that is less work. */
HWY_INLINE void
CatchUp(const Count * columns, Coordinate boxWidth, Coordinate from, Coordinate x, Count * bins)
{
  for (std::size_t i = 0; i < Bins; i += hn::Lanes(d))
  {
    const auto column = [&](Coordinate at) HWY_ATTR { return hn::Load(d, columns + at * Bins + i); };
    auto       sum = hn::Zero(d);
    if (2 * (x - from) > boxWidth)
    {
      for (Coordinate at = x; at < x + boxWidth; ++at)
      {
        sum = hn::Add(sum, column(at));
      }
    }
    else
    {
      sum = hn::Load(d, bins + i);
      for (Coordinate at = from; at < x; ++at)
      {
        sum = hn::Add(sum, hn::Sub(column(at + boxWidth), column(at)));
      }
    }
    hn::Store(sum, d, bins + i);
  }
}

/** The first bin that counts more than `place` values. */
HWY_INLINE Coordinate
Find(const Count * bins, Coordinate place)
{
  std::size_t before = Bins;
  for (std::size_t i = 0; i < Bins; i += hn::Lanes(d))
  {
    before -= hn::CountTrue(d, hn::Gt(hn::Load(d, bins + i), hn::Set(d, static_cast<Count>(place))));
  }
  return static_cast<Coordinate>(before);
}

void
Slide(Columns columns, Coordinate boxWidth, Coordinate place, std::uint8_t * results)
{
  alignas(CacheLineBytes) std::array<Count, 2 * Bins>    coarse{}; // after a set of zeros
  alignas(CacheLineBytes) std::array<Count, Bins * Bins> fine{};
  std::array<Coordinate, Bins>                           places{}; // of the fine sets
  places.fill(-boxWidth);
  for (Coordinate x = 0; x + boxWidth <= columns.width; ++x)
  {
    CatchUp(columns.At(Bins, 0), boxWidth, x == 0 ? -boxWidth : x - 1, x, coarse.data() + Bins);
    const Coordinate set = Find(coarse.data() + Bins, place);
    CatchUp(columns.At(set, 0), boxWidth, std::exchange(places[set], x), x, fine.data() + set * Bins);
    results[x] = static_cast<std::uint8_t>(set * Bins + Find(fine.data() + set * Bins, place - coarse[Bins + set - 1]));
  }
}

void
FillTile(const KeyBrick<std::uint8_t> & brick,
         const Index &                  boxSize,
         Coordinate                     place,
         Scratch<Count> &               counts,
         std::uint8_t *                 results,
         const RowSink<std::uint8_t> &  sink)
{
  std::vector<Coordinate> planes;
  ForEachPosition({ {}, boxSize }, 2, [&](const Index & plane) { planes.push_back(Dot(plane, brick.strides)); });
  const Coordinate pitch = brick.strides[1];
  const Columns    columns{ counts.Hold((Bins + 1) * (pitch | 1) * Bins), pitch };
  const Box        tile{ {}, brick.tileSize };
  Index            first{};
  do
  {
    std::fill(columns.At(0, 0), columns.At(Bins + 1, 0), 0);
    const std::uint8_t * const keys = brick.keys + Dot(first, brick.strides);
    for (Coordinate y = 1 - boxSize[1]; y < tile.size[1]; ++y)
    {
      for (const Coordinate plane : planes)
      {
        columns.AddRow<1>(keys + plane + (y + boxSize[1] - 1) * pitch);
        y > 0 ? columns.AddRow<-1>(keys + plane + (y - 1) * pitch) : void();
      }
      if (y >= 0)
      {
        Slide(columns, boxSize[0], place, results);
        sink(first + Index{ 0, y }, 1, results);
      }
    }
  } while (tile.Next(first, 2));
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
HWY_EXPORT(FillTile);

void
ColumnHistograms::Run(const KeyBrick<std::uint8_t> & brick, const RowSink<std::uint8_t> & sink)
{
  HWY_DYNAMIC_DISPATCH(FillTile)(brick, m_BoxSize, m_Place, m_Counts, m_Results.Hold(brick.tileSize[0]), sink);
}
} // namespace itk::fastfiltering
#endif
