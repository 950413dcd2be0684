// The sums of a block are a parameter pack, not an array, as arrays cannot hold Arm's scalable vectors.
#include "Stencil/Sums.h"
#include "Core/Dispatch.h"
#include "Stencil/StencilGraph.h"

#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Stencil/Sums.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
namespace hn = hwy::HWY_NAMESPACE;

template <typename T>
using Vector = hn::Vec<hn::ScalableTag<T>>;

/** Vectors across a block, such that its sums stay in registers. */
constexpr std::size_t RowBlock = 14;
constexpr std::size_t BandBlock = HWY_ARCH_X86 && HWY_TARGET > HWY_AVX3 ? 3 : 4;

template <std::size_t, typename T>
HWY_INLINE Vector<T>
Zero()
{
  return hn::Zero(hn::ScalableTag<T>());
}

template <typename T>
HWY_INLINE void
Finish(Vector<T> sum, T * row, std::size_t vector, bool accumulate)
{
  const hn::ScalableTag<T> d;
  T *                      result = row + vector * hn::Lanes(d);
  hn::StoreU(accumulate ? hn::Add(sum, hn::LoadU(d, result)) : sum, d, result);
}

template <typename T, std::size_t... I, typename... TSums>
HWY_INLINE void
SumRowBlock(const SumJob<T> & job, Coordinate row, Coordinate column, std::index_sequence<I...>, TSums... sums)
{
  const hn::ScalableTag<T> d;
  const T *                weight = job.weights;
  for (const RingStrip * strip = job.strips; strip != job.strips + job.stripCount; ++strip)
  {
    T * const *      rows = job.sources[strip->source] + strip->row + row;
    const Coordinate start = column + strip->column;
    T * const *      end = rows + strip->length;
    do
    {
      const T *  values = *rows + start;
      const auto factor = hn::Set(d, *weight++);
      ((sums = hn::MulAdd(factor, hn::LoadU(d, values + I * hn::Lanes(d)), sums)), ...);
    } while (++rows != end);
  }
  T *        result = job.results[row] + column;
  const bool accumulate = job.accumulate;
  (Finish(sums, result, I, accumulate), ...);
}

/** Adds one source row to the band's rows from `VFirst` to `VLast`. Row r takes it with `weight[-r]`. */
template <Coordinate VFirst, Coordinate VLast, typename T, std::size_t... I, typename... TSums>
HWY_INLINE void
Feed(const T * values, const T * weight, std::index_sequence<I...>, TSums &... sums)
{
  const hn::ScalableTag<T> d;
  constexpr std::size_t    width = sizeof...(I) / BandHeight;
  ((sums = static_cast<Coordinate>(I / width) < VFirst || static_cast<Coordinate>(I / width) > VLast
             ? sums
             : hn::MulAdd(hn::Set(d, *(weight - I / width)), hn::LoadU(d, values + I % width * hn::Lanes(d)), sums)),
   ...);
  HWY_FENCE; // Otherwise the compiler keeps weights in registers for the next row, and spills sums to make room.
}

template <typename T, std::size_t... I, typename... TSums>
HWY_INLINE void
SumBandBlock(const SumJob<T> & job, Coordinate column, std::index_sequence<I...> block, TSums... sums)
{
  static_assert(BandHeight == 4, "The ramps below are written out for four rows");
  const T * weight = job.weights;
  for (const RingStrip * strip = job.strips; strip != job.strips + job.stripCount; ++strip)
  {
    T * const *      rows = job.sources[strip->source] + strip->row;
    const Coordinate start = column + strip->column;
    const Coordinate length = strip->length;
    if (length >= 3)
    {
      Feed<0, 0>(rows[0] + start, weight, block, sums...);
      Feed<0, 1>(rows[1] + start, weight + 1, block, sums...);
      Feed<0, 2>(rows[2] + start, weight + 2, block, sums...);
      for (Coordinate i = 3; i < length; ++i)
      {
        Feed<0, 3>(rows[i] + start, weight + i, block, sums...);
      }
      Feed<1, 3>(rows[length] + start, weight + length, block, sums...);
      Feed<2, 3>(rows[length + 1] + start, weight + length + 1, block, sums...);
      Feed<3, 3>(rows[length + 2] + start, weight + length + 2, block, sums...);
    }
    else
    {
      for (Coordinate i = 0; i < length; ++i)
      {
        Feed<0, 0>(rows[i] + start, weight + i, block, sums...);
        Feed<1, 1>(rows[i + 1] + start, weight + i + 1, block, sums...);
        Feed<2, 2>(rows[i + 2] + start, weight + i + 2, block, sums...);
        Feed<3, 3>(rows[i + 3] + start, weight + i + 3, block, sums...);
      }
    }
    weight += length;
  }
  constexpr std::size_t             width = sizeof...(I) / BandHeight;
  const std::array<T *, BandHeight> results{ job.results[0], job.results[1], job.results[2], job.results[3] };
  const bool                        accumulate = job.accumulate;
  (Finish(sums, results[I / width] + column, I % width, accumulate), ...);
}

template <bool VBanded, typename T, std::size_t... I>
HWY_NOINLINE void
SumBlock(const SumJob<T> & job, Coordinate column, std::index_sequence<I...> block)
{
  if constexpr (VBanded)
  {
    SumBandBlock(job, column, block, Zero<I, T>()...);
  }
  else
  {
    for (Coordinate row = 0; row < job.rows; ++row)
    {
      SumRowBlock(job, row, column, block, Zero<I, T>()...);
    }
  }
}

/** Cuts the row into blocks of nearly equal width: a narrow one could not hide the latency of its additions. */
template <bool VBanded, typename T, std::size_t... VWidths>
HWY_INLINE void
SumBlocks(const SumJob<T> & job, std::index_sequence<VWidths...>)
{
  constexpr auto        widest = static_cast<Coordinate>(sizeof...(VWidths));
  constexpr std::size_t height = VBanded ? BandHeight : 1;
  const auto            lanes = static_cast<Coordinate>(hn::Lanes(hn::ScalableTag<T>()));
  Coordinate            column = job.firstColumn;
  for (Coordinate left = job.vectors; left > 0;)
  {
    const Coordinate width = std::min<Coordinate>(left > widest ? (left + 1) / 2 : left, widest);
    ((width == VWidths + 1 ? SumBlock<VBanded>(job, column, std::make_index_sequence<(VWidths + 1) * height>())
                           : void()),
     ...);
    column += width * lanes;
    left -= width;
  }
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
