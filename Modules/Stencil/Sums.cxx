#include "Stencil/Sums.h"
#include "Core/Dispatch.h"

#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Stencil/Sums.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "Engine/BandSums.h"

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
/** Vectors across a block of one row, such that its sums stay in registers. */
constexpr std::size_t RowBlock = 14;

/** Adds the earlier chunks to a block of sums that is `VWidth` vectors wide, and stores it. */
template <std::size_t VWidth, typename T, std::size_t... I, typename... TSums>
HWY_INLINE void
Finish(const SumJob<T> & job, Coordinate row, Coordinate column, std::index_sequence<I...>, TSums... sums)
{
  const hn::ScalableTag<T> d;
  constexpr std::size_t    height = sizeof...(I) / VWidth;
  if (job.partials != nullptr)
  {
    ((sums = hn::Add(sums, hn::LoadU(d, job.partials[row + I / VWidth] + column + I % VWidth * hn::Lanes(d)))), ...);
  }
  std::array<T *, height> results;
  for (std::size_t y = 0; y < height; ++y)
  {
    results[y] = job.results[row + y] + column;
  }
  (hn::StoreU(sums, d, results[I / VWidth] + I % VWidth * hn::Lanes(d)), ...);
}

/** Adds a term to a block of sums that is `VWidth` vectors wide. Each row of the block has a source of its own. */
template <std::size_t VWidth, typename T, std::size_t... I, typename... TSums>
HWY_INLINE void
AddTerm(const T * const * rows, Coordinate column, T weight, std::index_sequence<I...>, TSums &... sums)
{
  const hn::ScalableTag<T> d;
  const auto               factor = hn::Set(d, weight);
  ((sums = hn::MulAdd(factor, hn::LoadU(d, rows[I / VWidth] + column + I % VWidth * hn::Lanes(d)), sums)), ...);
}

template <typename T, std::size_t... I, typename... TSums>
HWY_INLINE void
SumRowBlock(const SumJob<T> &         job,
            const T * const *         rows,
            const T * const *         end,
            Coordinate                row,
            Coordinate                column,
            std::index_sequence<I...> block,
            TSums... sums)
{
  for (const T * weight = job.weights; rows != end; rows += BandHeight)
  {
    AddTerm<sizeof...(I)>(rows + row, column, *weight++, block, sums...);
  }
  Finish<sizeof...(I)>(job, row, column, block, sums...);
}

template <typename T, std::size_t... I, typename... TSums>
HWY_INLINE void
SumBandBlock(const SumJob<T> &         job,
             const T * const *         rows,
             Coordinate                column,
             std::index_sequence<I...> block,
             TSums... sums)
{
  constexpr std::size_t width = sizeof...(I) / BandHeight;
  const T *             weight = job.weights;
  for (const RingStrip * strip = job.strips; strip != job.strips + job.stripCount; ++strip)
  {
    const Coordinate length = strip->length;
    if (length < ShortestSlide)
    {
      for (Coordinate i = 0; i < length; ++i, rows += BandHeight)
      {
        AddTerm<width>(rows, column, *weight++, block, sums...);
      }
      continue;
    }
    SlideTaps(rows, column, weight, length, block, sums...);
    rows += length + BandHeight - 1;
    weight += length;
  }
  Finish<width>(job, 0, column, block, sums...);
}

template <bool VBanded, typename T, std::size_t... I>
HWY_NOINLINE void
SumBlock(const SumJob<T> &         job,
         const T * const *         rows,
         const T * const *         end,
         Coordinate                column,
         std::index_sequence<I...> block)
{
  if constexpr (VBanded)
  {
    SumBandBlock(job, rows, column, block, Zero<I, T>()...);
  }
  else
  {
    for (Coordinate row = 0; row < job.rows; ++row)
    {
      SumRowBlock(job, rows, end, row, column, block, Zero<I, T>()...);
    }
  }
}

template <bool VBanded, typename T, std::size_t... VWidths>
HWY_INLINE void
SumBlocks(const SumJob<T> & job, std::index_sequence<VWidths...>)
{
  constexpr std::size_t   height = VBanded ? BandHeight : 1;
  RowList<T>              rows;
  const T * const * const end = ListRows<VBanded>(job, rows.data());
  ForEachBlock<T>(job.width, sizeof...(VWidths), [&](Coordinate column, Coordinate vectors) HWY_ATTR {
    job.prefetcher ? job.prefetcher->Fetch(vectors * job.linesPerVector) : void();
    ((vectors == VWidths + 1
        ? SumBlock<VBanded>(
            job, rows.data(), end, job.firstColumn + column, std::make_index_sequence<(VWidths + 1) * height>())
        : void()),
     ...);
  });
}

template <bool VBanded, typename T>
void
Sum(const SumJob<T> & job)
{
  SumBlocks<VBanded>(job, std::make_index_sequence<VBanded ? BandBlock : RowBlock>());
}

template <typename T>
SumFunctions<T>
SelectSums()
{
  return { Sum<false, T>, Sum<true, T> };
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
FASTFILTERING_DISPATCH(SumFunctions, SumsFor, SelectSums);
template SumFunctions<std::int32_t>
SumsFor();
} // namespace itk::fastfiltering
#endif
