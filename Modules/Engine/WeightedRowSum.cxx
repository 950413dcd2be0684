#include "Engine/WeightedRowSum.h"
#include "Core/Dispatch.h"
#include "Core/Memory.h"

#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Engine/WeightedRowSum.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/cache_control.h>

#include "Core/LoadOnce.h"
#include "Engine/BandSums.h"

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
/** Vectors across a block of one row, such that its sums stay in registers. */
constexpr std::size_t RowBlock = 12;

/** How the sums of a job share their loads. */
enum class Sharing : std::uint8_t
{
  Lanes,   // one row at a time, among sources that lie a vector apart
  Sliding, // a band with one list of weights, that moves on by one source for each row
  Band     // any other band
};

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

template <typename T, std::size_t... I, typename... TSums>
HWY_INLINE void
FeedRow(const T * const *                  sources,
        Coordinate                         column,
        const typename RowSumJob<T>::Sum & sum,
        std::index_sequence<I...>,
        TSums &... sums)
{
  const hn::ScalableTag<T> d;
  const std::size_t        lanes = hn::Lanes(d);
  const T *                weight = sum.weights;
  for (const T *const *source = sources + sum.first, *const *end = sources + sum.end; source < end; ++source, ++weight)
  {
    const T * const values = *source + column;
    const auto      factor = hn::Set(d, *weight);
    if (source + 1 < end && source[1] == *source + lanes)
    {
      const auto nextFactor = hn::Set(d, *++weight);
      auto       loaded = hn::LoadU(d, values);
      ((sums = hn::MulAdd(factor, loaded, sums),
        loaded = LoadOnce(d, values + (I + 1) * lanes),
        sums = hn::MulAdd(nextFactor, loaded, sums)),
       ...);
      ++source;
      continue;
    }
    ((sums = hn::MulAdd(factor, hn::LoadU(d, values + I * lanes), sums)), ...);
  }
}

template <Sharing VSharing, std::size_t VWidth, typename T, std::size_t... I, typename... TSums>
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
  if constexpr (VSharing == Sharing::Lanes)
  {
    if (job.accumulates)
    {
      ((sums = hn::LoadU(d, band->result + column + I * hn::Lanes(d))), ...);
    }
    FeedRow(sources, start, *band, block, sums...);
  }
  else if constexpr (VSharing == Sharing::Sliding)
  {
    SlideTaps(sources + band->first, start, band->weights, band->end - band->first, block, sums...);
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
  std::array<T *, sizeof...(I) / VWidth> results;
  for (std::size_t y = 0; y < results.size(); ++y)
  {
    results[y] = band[y].result + column;
  }
  (hn::StoreU(sums, d, results[I / VWidth] + I % VWidth * hn::Lanes(d)), ...);
}

template <Sharing VSharing, std::size_t VWidth, typename T, std::size_t... I>
HWY_NOINLINE void
StartBlock(const RowSumJob<T> &               job,
           const typename RowSumJob<T>::Sum * band,
           Coordinate                         column,
           std::index_sequence<I...>          block)
{
  const std::size_t lanes = hn::Lanes(hn::ScalableTag<T>());
  constexpr auto    height = sizeof...(I) / VWidth;
  constexpr auto    startsLine = [](std::size_t vector) { return vector * HWY_MAX_BYTES % CacheLineBytes == 0; };
  if (band + height == job.sums.data() + job.count)
  {
    const T * const * end = job.sources + band[height - 1].end;
    for (const T * const * source = end - job.freshSources; source != end; ++source)
    {
      const T * ahead = *source + job.offset + job.sourcesAhead + column;
      ((I < VWidth && startsLine(I) ? hwy::Prefetch(ahead + I * lanes) : void()), ...);
    }
    job.prefetcher ? job.prefetcher->Fetch(VWidth * job.linesPerVector) : void();
  }
  if (job.resultsAhead != 0)
  {
    ((startsLine(I % VWidth) ? hwy::Prefetch(band[I / VWidth].result + job.resultsAhead + column + I % VWidth * lanes)
                             : void()),
     ...);
  }
  SumBlock<VSharing, VWidth>(job, band, column, block, Zero<I, T>()...);
}

template <Sharing VSharing, typename T, std::size_t... VWidths>
HWY_INLINE void
SumBlocks(const RowSumJob<T> & job, const typename RowSumJob<T>::Sum * band, std::index_sequence<VWidths...>)
{
  constexpr std::size_t height = VSharing == Sharing::Lanes ? 1 : BandHeight;
  ForEachBlock<T>(job.width, sizeof...(VWidths), [&](Coordinate column, Coordinate vectors) HWY_ATTR {
    ((vectors == VWidths + 1
        ? StartBlock<VSharing, VWidths + 1>(job, band, column, std::make_index_sequence<(VWidths + 1) * height>())
        : void()),
     ...);
  });
}

template <typename T>
void
WeightedRowSum(const RowSumJob<T> & job)
{
  const auto & sums = job.sums;
  if (job.count < BandHeight || sums.back().first > sums.front().end || job.accumulates)
  {
    for (Coordinate i = 0; i < job.count; ++i)
    {
      SumBlocks<Sharing::Lanes>(job, &sums[i], std::make_index_sequence<RowBlock>());
    }
    return;
  }
  bool slides = sums[0].end - sums[0].first >= ShortestSlide;
  for (Coordinate i = 1; i < BandHeight; ++i)
  {
    slides = slides && sums[i].first == sums[0].first + i && sums[i].end == sums[0].end + i &&
             sums[i].weights == sums[0].weights;
  }
  slides ? SumBlocks<Sharing::Sliding>(job, sums.data(), std::make_index_sequence<BandBlock>())
         : SumBlocks<Sharing::Band>(job, sums.data(), std::make_index_sequence<BandBlock>());
}

/** The same sums, from a few sources at a time. */
template <typename T>
void
SumInRounds(const RowSumJob<T> & job)
{
  constexpr Coordinate round = 8;
  const auto           lanes = static_cast<Coordinate>(hn::Lanes(hn::ScalableTag<T>()));
  RowSumJob<T>         part{ job.sources, job.offset, job.width / lanes * lanes, 1, {} };
  for (Coordinate first = job.sums[0].first; first < job.sums[job.count - 1].end; first += round)
  {
    std::for_each_n(job.sums.begin(), job.count, [&](const auto & sum) HWY_ATTR {
      const Coordinate from = std::max(first, sum.first);
      part.sums[0] = {
        from, std::min(first + round, sum.end), sum.weights + std::min(from, sum.end) - sum.first, sum.result
      };
      part.accumulates = from > sum.first;
      from < part.sums[0].end ? WeightedRowSum(part) : void();
    });
  }
  // The last vector may overlap the one before, so it cannot accumulate.
  RowSumJob<T> last{ job.sources, job.offset + job.width - lanes, lanes, job.count, job.sums };
  std::for_each_n(last.sums.begin(), job.count, [&](auto & sum) { sum.result += job.width - lanes; });
  part.width < job.width ? WeightedRowSum(last) : void();
}

template <typename T>
RowFunctions<T>
SelectRowFunctions()
{
  return { WeightedRowSum<T>, SumInRounds<T> };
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
