#include "Separable/CentralDifference.h"
#include "Core/Dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Separable/CentralDifference.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
namespace hn = hwy::HWY_NAMESPACE;

/** Up to so many weights, the loop over them is unrolled and they stay in registers. */
constexpr std::size_t MostUnrolled = 6;

template <bool VOdd, typename T, typename TWeights, typename TLoad>
HWY_INLINE auto
SumPairs(const TWeights & weights, T ofCentre, const T * centre, Coordinate stride, const TLoad & load)
{
  const hn::ScalableTag<T> d;
  const auto               middle = VOdd ? hn::Zero(d) : load(centre);
  const auto               twice = hn::Add(middle, middle);
  auto                     sum = hn::Zero(d);
  for (auto j = static_cast<Coordinate>(weights.size()); j > 0; --j)
  {
    const auto after = load(centre + j * stride);
    const auto before = load(centre - j * stride);
    const auto pair = VOdd ? hn::Sub(after, before) : hn::Sub(hn::Add(after, before), twice);
    sum = hn::MulAdd(hn::Set(d, static_cast<T>(weights[j - 1])), pair, sum);
  }
  return VOdd ? sum : hn::MulAdd(hn::Set(d, ofCentre), middle, sum);
}

template <bool VOdd, typename T, typename TWeights>
HWY_INLINE void
SumRows(const TWeights & weights, T ofCentre, const CentralDifferenceJob<T> job)
{
  const hn::ScalableTag<T> d;
  const auto               lanes = static_cast<Coordinate>(hn::Lanes(d));
  const Coordinate         whole = job.width / lanes * lanes;
  const auto               loadWhole = [&](const T * samples) HWY_ATTR { return hn::LoadU(d, samples); };
  const auto loadRest = [&](const T * samples) HWY_ATTR { return hn::LoadN(d, samples, job.width - whole); };
  for (Coordinate row = 0; row < job.rows; ++row)
  {
    const T * const input = job.input + row * job.inputPitch;
    T * const       output = job.output + row * job.outputPitch;
    for (Coordinate x = 0; x < whole; x += lanes)
    {
      hn::StoreU(SumPairs<VOdd>(weights, ofCentre, input + x, job.tapStride, loadWhole), d, output + x);
    }
    if (whole < job.width)
    {
      hn::StoreU(SumPairs<VOdd>(weights, ofCentre, input + whole, job.tapStride, loadRest), d, output + whole);
    }
  }
}

template <typename T, std::size_t VCount = MostUnrolled>
void
Differences(const CentralDifference & filter, const CentralDifferenceJob<T> & job)
{
  const auto run = [&](const auto & weights) HWY_ATTR {
    const T ofCentre = filter.keepsConstants ? 1 : 0;
    filter.isOdd ? SumRows<true>(weights, ofCentre, job) : SumRows<false>(weights, ofCentre, job);
  };
  if constexpr (VCount == 0)
  {
    run(filter.weights);
  }
  else if (filter.weights.size() == VCount)
  {
    std::array<T, VCount> weights{};
    std::copy_n(filter.weights.begin(), VCount, weights.begin());
    run(weights);
  }
  else
  {
    Differences<T, VCount - 1>(filter, job);
  }
}

template <typename T>
DifferenceFunction<T>
SelectDifferenceFunction()
{
  return Differences<T>;
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
FASTFILTERING_DISPATCH(DifferenceFunction, DifferenceFunctionFor, SelectDifferenceFunction);
} // namespace itk::fastfiltering
#endif
