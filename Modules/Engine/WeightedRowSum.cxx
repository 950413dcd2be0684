// The sums of a block are a parameter pack, not an array, as arrays cannot hold Arm's scalable vectors.
#include "Engine/WeightedRowSum.h"
#include "Core/Dispatch.h"

#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Engine/WeightedRowSum.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/cache_control.h>

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
namespace hn = hwy::HWY_NAMESPACE;

/** Vectors across a block, such that its sums stay in registers. */
constexpr std::size_t SingleBlock = 12;
constexpr std::size_t SharedBlock = HWY_ARCH_X86 && HWY_TARGET > HWY_AVX3 ? 3 : 4;

template <std::size_t, typename T>
HWY_INLINE auto
Zero()
{
  return hn::Zero(hn::ScalableTag<T>());
}

/** Adds the sources from `first` up to `end` to the sums from `VFirst` to `VLast`, which are `VWidth` vectors wide. */
template <std::size_t VWidth, std::size_t VFirst, std::size_t VLast, typename T, std::size_t... I, typename... TSums>
HWY_INLINE void
Feed(const T * const *                        sources,
     Coordinate                               column,
     const typename RowSumJob<T>::Sum * const band,
     Coordinate                               first,
     Coordinate                               end,
     std::index_sequence<I...>,
     TSums &... sums)
{
  const hn::ScalableTag<T> d;
  for (Coordinate j = first; j < end; ++j)
  {
    const T * values = sources[j] + column;
    ((sums = I / VWidth + 1 <= VFirst || I / VWidth > VLast
               ? sums
               : hn::MulAdd(hn::Set(d, band[I / VWidth].weights[j - band[I / VWidth].first]),
                            hn::LoadU(d, values + I % VWidth * hn::Lanes(d)),
                            sums)),
     ...);
  }
}

template <std::size_t VWidth, typename T, std::size_t... I, typename... TSums>
HWY_INLINE void
SumBlock(const RowSumJob<T> &               job,
         const typename RowSumJob<T>::Sum * band,
         Coordinate                         column,
         std::index_sequence<I...>          block,
         TSums... sums)
{
  const hn::ScalableTag<T> d;
  const T * const *        sources = job.sources;
  const Coordinate         start = column + job.offset;
  if constexpr (sizeof...(I) == VWidth)
  {
    Feed<VWidth, 0, 0, T>(sources, start, band, band[0].first, band[0].end, block, sums...);
  }
  else
  {
    static_assert(BandHeight == 4, "The ramps below are written out for four rows");
    Feed<VWidth, 0, 0, T>(sources, start, band, band[0].first, band[1].first, block, sums...);
    Feed<VWidth, 0, 1, T>(sources, start, band, band[1].first, band[2].first, block, sums...);
    Feed<VWidth, 0, 2, T>(sources, start, band, band[2].first, band[3].first, block, sums...);
    Feed<VWidth, 0, 3, T>(sources, start, band, band[3].first, band[0].end, block, sums...);
    Feed<VWidth, 1, 3, T>(sources, start, band, band[0].end, band[1].end, block, sums...);
    Feed<VWidth, 2, 3, T>(sources, start, band, band[1].end, band[2].end, block, sums...);
    Feed<VWidth, 3, 3, T>(sources, start, band, band[2].end, band[3].end, block, sums...);
  }
  const std::array<T *, sizeof...(I)> results{ (band[I / VWidth].result + column + I % VWidth * hn::Lanes(d))... };
  (hn::StoreU(sums, d, results[I]), ...);
}

template <std::size_t VWidth, typename T, std::size_t... I>
HWY_NOINLINE void
StartBlock(const RowSumJob<T> &               job,
           const typename RowSumJob<T>::Sum * band,
           Coordinate                         column,
           std::index_sequence<I...>          block)
{
  const std::size_t lanes = hn::Lanes(hn::ScalableTag<T>());
  constexpr auto    height = sizeof...(I) / VWidth;
  if (band + height == job.sums.data() + job.count)
  {
    const T * const * end = job.sources + band[height - 1].end;
    for (const T * const * source = end - job.freshSources; source != end; ++source)
    {
      const T * ahead = *source + job.offset + job.sourcesAhead + column;
      ((I < VWidth ? hwy::Prefetch(ahead + I * lanes) : void()), ...);
    }
  }
  if (job.resultsAhead != 0)
  {
    (hwy::Prefetch(band[I / VWidth].result + job.resultsAhead + column + I % VWidth * lanes), ...);
  }
  SumBlock<VWidth>(job, band, column, block, Zero<I, T>()...);
}

/** Cuts the row into blocks of nearly equal width. The last one ends with the row, and may overlap the one before. */
template <std::size_t VHeight, typename T, std::size_t... VWidths>
HWY_INLINE void
SumBlocks(const RowSumJob<T> & job, const typename RowSumJob<T>::Sum * band, std::index_sequence<VWidths...>)
{
  constexpr auto widest = static_cast<Coordinate>(sizeof...(VWidths));
  const auto     lanes = static_cast<Coordinate>(hn::Lanes(hn::ScalableTag<T>()));
  for (Coordinate column = 0; column < job.width;)
  {
    const Coordinate left = (job.width - column + lanes - 1) / lanes;
    const bool       halve = left > widest || left * lanes > job.width;
    const Coordinate width = std::min<Coordinate>(halve ? (left + 1) / 2 : left, widest);
    const Coordinate start = std::min(column, job.width - width * lanes);
    ((width == VWidths + 1
        ? StartBlock<VWidths + 1>(job, band, start, std::make_index_sequence<(VWidths + 1) * VHeight>())
        : void()),
     ...);
    column += width * lanes;
  }
}

template <typename T>
void
WeightedRowSum(const RowSumJob<T> & job)
{
  if (job.count == BandHeight && job.sums.back().first <= job.sums.front().end)
  {
    SumBlocks<BandHeight>(job, job.sums.data(), std::make_index_sequence<SharedBlock>());
    return;
  }
  for (Coordinate i = 0; i < job.count; ++i)
  {
    SumBlocks<1>(job, &job.sums[i], std::make_index_sequence<SingleBlock>());
  }
}

template <typename T>
void
Split(const T * samples, Coordinate ways, Coordinate count, T * rows, Coordinate pitch)
{
  const hn::ScalableTag<T> d;
  if (ways > 4)
  {
    for (Coordinate way = 0; way < ways; ++way)
    {
      for (Coordinate i = 0; i < count; ++i)
      {
        rows[way * pitch + i] = samples[i * ways + way];
      }
    }
    return;
  }
  for (Coordinate i = 0; i < count; i += hn::Lanes(d))
  {
    auto a = hn::Zero(d);
    auto b = a;
    auto c = a;
    auto e = a;
    if (ways == 2)
    {
      hn::LoadInterleaved2(d, samples + 2 * i, a, b);
    }
    else if (ways == 3)
    {
      hn::LoadInterleaved3(d, samples + 3 * i, a, b, c);
      hn::StoreU(c, d, rows + 2 * pitch + i);
    }
    else
    {
      hn::LoadInterleaved4(d, samples + 4 * i, a, b, c, e);
      hn::StoreU(c, d, rows + 2 * pitch + i);
      hn::StoreU(e, d, rows + 3 * pitch + i);
    }
    hn::StoreU(a, d, rows + i);
    hn::StoreU(b, d, rows + pitch + i);
  }
}

template <typename T>
void
Merge(const T * rows, Coordinate pitch, Coordinate ways, Coordinate count, T * samples)
{
  const hn::ScalableTag<T> d;
  if (ways > 4)
  {
    for (Coordinate way = 0; way < ways; ++way)
    {
      for (Coordinate i = 0; i < count; ++i)
      {
        samples[i * ways + way] = rows[way * pitch + i];
      }
    }
    return;
  }
  for (Coordinate i = 0; i < count; i += hn::Lanes(d))
  {
    const auto a = hn::LoadU(d, rows + i);
    const auto b = hn::LoadU(d, rows + pitch + i);
    if (ways == 2)
    {
      hn::StoreInterleaved2(a, b, d, samples + 2 * i);
    }
    else if (ways == 3)
    {
      hn::StoreInterleaved3(a, b, hn::LoadU(d, rows + 2 * pitch + i), d, samples + 3 * i);
    }
    else
    {
      hn::StoreInterleaved4(
        a, b, hn::LoadU(d, rows + 2 * pitch + i), hn::LoadU(d, rows + 3 * pitch + i), d, samples + 4 * i);
    }
  }
}

template <typename T>
HWY_INLINE void
TransposeOneByOne(const T *  rows,
                  Coordinate pitch,
                  Coordinate width,
                  Coordinate height,
                  T *        result,
                  Coordinate resultPitch)
{
  for (Coordinate x = 0; x < width; ++x)
  {
    for (Coordinate y = 0; y < height; ++y)
    {
      result[x * resultPitch + y] = rows[y * pitch + x];
    }
  }
}

template <typename T>
HWY_INLINE void
TransposeFourByFour(const T * rows, Coordinate pitch, T * result, Coordinate resultPitch)
{
#if HWY_TARGET != HWY_SCALAR
  if constexpr (sizeof(T) == 4)
  {
    const hn::FixedTag<T, 4> d;
    const auto               row = [&](Coordinate y) HWY_ATTR { return hn::LoadU(d, rows + y * pitch); };
    const auto               evenLeft = hn::InterleaveLower(d, row(0), row(2));
    const auto               oddLeft = hn::InterleaveLower(d, row(1), row(3));
    const auto               evenRight = hn::InterleaveUpper(d, row(0), row(2));
    const auto               oddRight = hn::InterleaveUpper(d, row(1), row(3));
    hn::StoreU(hn::InterleaveLower(d, evenLeft, oddLeft), d, result);
    hn::StoreU(hn::InterleaveUpper(d, evenLeft, oddLeft), d, result + resultPitch);
    hn::StoreU(hn::InterleaveLower(d, evenRight, oddRight), d, result + 2 * resultPitch);
    hn::StoreU(hn::InterleaveUpper(d, evenRight, oddRight), d, result + 3 * resultPitch);
  }
  else
  {
    const hn::FixedTag<T, 2> d;
    for (Coordinate y = 0; y < 4; y += 2)
    {
      for (Coordinate x = 0; x < 4; x += 2)
      {
        const auto even = hn::LoadU(d, rows + y * pitch + x);
        const auto odd = hn::LoadU(d, rows + (y + 1) * pitch + x);
        hn::StoreU(hn::InterleaveLower(d, even, odd), d, result + x * resultPitch + y);
        hn::StoreU(hn::InterleaveUpper(d, even, odd), d, result + (x + 1) * resultPitch + y);
      }
    }
  }
#else
  TransposeOneByOne(rows, pitch, 4, 4, result, resultPitch);
#endif
}

/** Works on bands that fill a cache line of each result row. */
template <typename T>
void
Transpose(const T * rows, Coordinate pitch, Coordinate width, Coordinate height, T * result, Coordinate resultPitch)
{
  constexpr Coordinate band = 64 / sizeof(T);
  constexpr Coordinate ahead = 16;
  for (; height >= band; height -= band, rows += band * pitch, result += band)
  {
    Coordinate x = 0;
    for (; x + 4 <= width; x += 4)
    {
      for (Coordinate i = x + ahead; i < std::min(x + ahead + 4, width); ++i)
      {
        hwy::Prefetch(result + i * resultPitch);
      }
      for (Coordinate y = 0; y < band; y += 4)
      {
        TransposeFourByFour(rows + y * pitch + x, pitch, result + x * resultPitch + y, resultPitch);
      }
    }
    TransposeOneByOne(rows + x, pitch, width - x, band, result + x * resultPitch, resultPitch);
  }
  for (const Coordinate fours = width / 4 * 4; height >= 4; height -= 4, rows += 4 * pitch, result += 4)
  {
    for (Coordinate x = 0; x < fours; x += 4)
    {
      TransposeFourByFour(rows + x, pitch, result + x * resultPitch, resultPitch);
    }
    TransposeOneByOne(rows + fours, pitch, width - fours, 4, result + fours * resultPitch, resultPitch);
  }
  TransposeOneByOne(rows, pitch, width, height, result, resultPitch);
}

template <typename T>
RowFunctions<T>
SelectRowFunctions()
{
  return { WeightedRowSum<T>, Split<T>, Merge<T>, Transpose<T> };
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
FASTFILTERING_DISPATCH(RowFunctions, RowFunctionsFor, SelectRowFunctions);
template RowFunctions<std::int32_t>
RowFunctionsFor();
} // namespace itk::fastfiltering
#endif
