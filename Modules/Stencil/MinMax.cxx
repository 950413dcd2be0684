#include "Stencil/MinMax.h"

#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Stencil/MinMax.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
namespace hn = hwy::HWY_NAMESPACE;

template <typename T, Algebra VAlgebra, bool VWeighted>
struct Extreme
{
  using Tag = hn::ScalableTag<T>;
  using Vector = hn::Vec<Tag>;

  /** As ListRows gives them. */
  struct Terms
  {
    const T * const * first;
    const T * const * end;
  };

  /** The identity element: the lowest value for Max, and the highest for Min. */
  static HWY_INLINE Vector
  Identity()
  {
    using Limits = std::numeric_limits<T>;
    constexpr T highest = Limits::has_infinity ? Limits::infinity() : Limits::max();
    constexpr T lowest = Limits::has_infinity ? static_cast<T>(-highest) : Limits::lowest();
    return hn::Set(Tag(), VAlgebra == Algebra::Min ? highest : lowest);
  }

  static HWY_INLINE Vector
  Start(const SumJob<T> & job, Coordinate row, Coordinate column)
  {
    return job.partials ? Take(job.partials[row] + column, T{}, Identity()) : Identity();
  }

  /** Ignores a NaN in `values`. On x86 Max and Min do so already, but on Arm not for a signalling NaN. */
  static HWY_INLINE Vector
  Take(const T * values, T weight, Vector best)
  {
    const Vector loaded = hn::LoadU(Tag(), values);
    const Vector term = VWeighted ? hn::Add(loaded, hn::Set(Tag(), weight)) : loaded;
    if constexpr (VAlgebra == Algebra::Or)
    {
      return hn::Or(term, best);
    }
    if constexpr (std::is_floating_point_v<T> && !HWY_ARCH_X86)
    {
      return hn::IfThenElse(VAlgebra == Algebra::Max ? hn::Gt(term, best) : hn::Lt(term, best), term, best);
    }
    return VAlgebra == Algebra::Max ? hn::Max(term, best) : hn::Min(term, best);
  }

  /** Stores a vector, with NaN in the lanes whose terms are all NaN. Those lanes still hold the identity. */
  static HWY_INLINE void
  StoreWithGaps(const SumJob<T> & job, Coordinate row, Coordinate column, Vector best)
  {
    T * const result = job.results[row] + column;
    auto      gaps = hn::Eq(best, Identity());
    gaps = job.partials ? hn::And(gaps, hn::IsNaN(hn::LoadU(Tag(), job.partials[row] + column))) : gaps;
    const RingStrip * const end = job.strips + (hn::AllFalse(Tag(), gaps) ? 0 : job.stripCount);
    for (const RingStrip * strip = job.strips; strip != end; ++strip)
    {
      T * const * rows = job.sources[strip->source] + strip->row + row;
      for (Coordinate i = 0; i < strip->length; ++i)
      {
        gaps = hn::And(gaps, hn::IsNaN(hn::LoadU(Tag(), rows[i] + column + strip->column)));
      }
    }
    hn::StoreU(hn::IfThenElse(gaps, hn::NaN(Tag()), best), Tag(), result);
  }

  template <std::size_t... I, typename... TVectors>
  static HWY_INLINE void
  RowBlock(const SumJob<T> & job,
           Terms             list,
           Coordinate        row,
           Coordinate        column,
           std::index_sequence<I...>,
           TVectors... best)
  {
    const std::size_t lanes = hn::Lanes(Tag());
    const T *         weight = job.weights;
    for (const T * const * rows = list.first; rows != list.end; rows += BandHeight, ++weight)
    {
      const T * values = rows[row] + column;
      ((best = Take(values + I * lanes, *weight, best)), ...);
    }
    T * result = job.results[row] + column;
    if constexpr (std::is_floating_point_v<T>)
    {
      Vector worst = hn::Neg(Identity());
      ((worst = VAlgebra == Algebra::Max ? hn::Min(worst, best) : hn::Max(worst, best)), ...);
      if (HWY_UNLIKELY(!hn::AllFalse(Tag(), hn::Eq(worst, Identity()))))
      {
        return (StoreWithGaps(job, row, column + I * lanes, best), ...);
      }
    }
    (hn::StoreU(best, Tag(), result + I * lanes), ...);
  }

  template <std::size_t... I>
  static HWY_NOINLINE void
  Block(const SumJob<T> & job, Terms list, Coordinate column, std::index_sequence<I...> block)
  {
    for (Coordinate row = 0; row < job.rows; ++row)
    {
      RowBlock(job, list, row, column, block, Start(job, row, column + I * hn::Lanes(Tag()))...);
    }
  }

  static void
  Rows(const SumJob<T> & job)
  {
    const auto  lanes = static_cast<Coordinate>(hn::Lanes(Tag()));
    RowList<T>  rows;
    const Terms list{ rows.data(), ListRows<false>(job, rows.data()) };
    Coordinate  done = 0;
    const auto  blocksOf = [&](auto block) {
      const auto vectors = static_cast<Coordinate>(block.size());
      for (; done + (vectors - 1) * lanes < job.width && vectors * lanes <= job.width; done += vectors * lanes)
      {
        job.prefetcher ? job.prefetcher->Fetch(vectors * job.linesPerVector) : void();
        Block(job, list, job.firstColumn + std::min(done, job.width - vectors * lanes), block);
      }
    };
    blocksOf(std::make_index_sequence<8>());
    blocksOf(std::make_index_sequence<4>());
    blocksOf(std::make_index_sequence<3>());
    blocksOf(std::make_index_sequence<1>());
  }
};

template <typename T, bool VWeighted = false>
SumFunctions<T>
SelectWeighted(Algebra algebra)
{
  const auto rows =
    algebra == Algebra::Max ? Extreme<T, Algebra::Max, VWeighted>::Rows : Extreme<T, Algebra::Min, VWeighted>::Rows;
  return { rows, rows };
}

template <typename T>
SumFunctions<T>
SelectMinMax(Algebra algebra, bool weighted)
{
  if constexpr (std::is_same_v<T, std::uint8_t>)
  {
    if (algebra == Algebra::Or)
    {
      return { Extreme<T, Algebra::Or, false>::Rows, Extreme<T, Algebra::Or, false>::Rows };
    }
  }
  return weighted ? SelectWeighted<T, std::is_floating_point_v<T>>(algebra) : SelectWeighted<T>(algebra);
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
template <typename T>
SumFunctions<T>
MinMaxFor(Algebra algebra, bool weighted)
{
  HWY_EXPORT_T(Table, SelectMinMax<T>);
  return HWY_DYNAMIC_DISPATCH_T(Table)(algebra, weighted);
}

#  define FASTFILTERING_INSTANTIATE(T) template SumFunctions<T> MinMaxFor(Algebra, bool);
FASTFILTERING_FOR_EACH_LANE_TYPE(FASTFILTERING_INSTANTIATE)
} // namespace itk::fastfiltering
#endif
