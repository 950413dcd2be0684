// The taps of a run fall into four parts, by their number modulo 4. Tap 4 q + r multiplies the same load as tap 4 q,
// which lies r samples too early. So each part is summed by itself, and the sum is shifted by r lanes at the end.
#include "Separable/RowCorrelation.h"
#include "Core/Dispatch.h"

#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Separable/RowCorrelation.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "Core/LoadOnce.h"

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
constexpr Coordinate Parts = 4;
constexpr Coordinate BlockVectors = 4;

template <typename T>
using Vector = hn::Vec<hn::ScalableTag<T>>;

template <typename T>
using PartSums = std::array<Vector<T>, Parts>;

/** The sums of the parts, for the vectors from `column` on. Dilated taps share no loads, and their parts need no shift.
 * They keep the order of the additions, so that a flattened row has the bits of its components. */
template <bool VDilated, typename T, std::size_t... I>
HWY_INLINE std::array<PartSums<T>, sizeof...(I)>
SumParts(const RowCorrelationJob<T> & job, Coordinate column, std::index_sequence<I...>)
{
  const hn::ScalableTag<T>              d;
  const PartSums<T>                     zeros{ hn::Zero(d), hn::Zero(d), hn::Zero(d), hn::Zero(d) };
  std::array<PartSums<T>, sizeof...(I)> sums{ (void(I), zeros)... };
  const T *                             weight = job.weights;
  const Coordinate                      dilation = VDilated ? job.dilation : 1;
  const auto                            add = [&](const T * values, Coordinate count) HWY_ATTR {
    std::array loaded{ LoadOnce(d, values + I * hn::Lanes(d))... };
    HWY_UNROLL(4)
    for (Coordinate part = 0; part < Parts; ++part)
    {
      if (part < count)
      {
        loaded =
          VDilated && part > 0 ? std::array{ LoadOnce(d, values + part * dilation + I * hn::Lanes(d))... } : loaded;
        ((sums[I][part] = hn::MulAdd(hn::Set(d, weight[part]), loaded[I], sums[I][part])), ...);
      }
    }
    weight += count;
  };
  for (Coordinate run = 0; run < std::min(job.runCount, job.taps); ++run)
  {
    const T *  values = job.runs[run] + job.offset + column;
    Coordinate left = job.taps - run; // of all runs, from this one's next tap on
    for (; left > (Parts - 1) * job.runCount; left -= Parts * job.runCount, values += Parts * dilation)
    {
      add(values, Parts);
    }
    left > 0 ? add(values, left > 2 * job.runCount ? 3 : left > job.runCount ? 2 : 1) : void();
  }
  return sums;
}

/** Adds up the parts of a vector. Their shifts bring in the first lanes of the `next` one. */
template <bool VDilated, typename T>
HWY_INLINE Vector<T>
AddParts(const PartSums<T> & own, const PartSums<T> & next)
{
  const hn::ScalableTag<T> d;
  const auto               shifted = [&](std::size_t part) HWY_ATTR {
    const auto lanes = hn::IndicesFromVec(d, hn::Iota(hn::RebindToUnsigned<decltype(d)>(), part));
    return VDilated ? own[part] : hn::TwoTablesLookupLanes(d, own[part], next[part], lanes);
  };
  return hn::Add(hn::Add(own[0], shifted(1)), hn::Add(shifted(2), shifted(3)));
}

template <bool VDilated, typename T>
void
CorrelateBlocks(const RowCorrelationJob<T> & job)
{
  const hn::ScalableTag<T> d;
  const auto               lanes = static_cast<Coordinate>(hn::Lanes(d));
  PartSums<T>              held{ hn::Zero(d), hn::Zero(d), hn::Zero(d), hn::Zero(d) }; // of the vector before `column`
  Coordinate               column = 0;
  const Coordinate         width = job.width;
  T * const                result = job.result;
  const auto               pass = [&](const PartSums<T> & next) HWY_ATTR {
    const Vector<T> sum = AddParts<VDilated, T>(held, next);
    if (column > width)
    {
      hn::StoreN(sum, d, result + column - lanes, std::max<Coordinate>(width - column + lanes, 0));
    }
    else if (column > 0)
    {
      hn::StoreU(sum, d, result + column - lanes);
    }
    held = next;
    column += lanes;
  };
  const auto run = [&](auto block) HWY_ATTR {
    std::apply([&](const auto &... sums) HWY_ATTR { (pass(sums), ...); }, SumParts<VDilated>(job, column, block));
  };
  const Coordinate end = width + (VDilated ? 0 : Parts - 1);
  while (column + (BlockVectors - 1) * lanes < end)
  {
    run(std::make_index_sequence<BlockVectors>());
  }
  column + 2 * lanes < end ? run(std::make_index_sequence<3>()) : void();
  column + lanes < end ? run(std::make_index_sequence<2>()) : void();
  column < end ? run(std::make_index_sequence<1>()) : void();
  pass(held);
}

template <typename T>
RowCorrelation<T>
SelectRowCorrelation()
{
  return [](const RowCorrelationJob<T> & job) {
    job.dilation == 1 ? CorrelateBlocks<false>(job) : CorrelateBlocks<true>(job);
  };
}
#else
template <typename T>
RowCorrelation<T>
SelectRowCorrelation()
{
  return nullptr;
}
#endif
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
FASTFILTERING_DISPATCH(RowCorrelation, RowCorrelationFor, SelectRowCorrelation);
} // namespace itk::fastfiltering
#endif
