// The sums of a block are a parameter pack, not an array, as arrays cannot hold Arm's scalable vectors.
#include "Fourier/Spectra.h"
#include "Core/Dispatch.h"

#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Fourier/Spectra.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/cache_control.h>

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
namespace hn = hwy::HWY_NAMESPACE;

/** Sums one vector of frequencies for several planes. Even-numbered sums are real parts, and odd ones imaginary. */
template <typename T, std::size_t... I, typename... TSums>
HWY_INLINE void
SumBlock(T * image, const T * kernel, Coordinate pitch, Coordinate taps, std::index_sequence<I...>, TSums... sums)
{
  const hn::ScalableTag<T> d;
  for (const T * plane = image; taps > 0; --taps, plane += 2 * pitch, kernel += 2 * pitch)
  {
    const auto real = hn::Load(d, kernel);
    const auto imaginary = hn::Load(d, kernel + pitch);
    const auto part = [&](std::size_t row) HWY_ATTR { return hn::Load(d, plane + row * pitch); };
    ((sums = I % 2 == 0 ? hn::MulAdd(part(I), real, hn::MulAdd(part(I | 1), imaginary, sums))
                        : hn::MulAdd(part(I / 2 * 2), imaginary, hn::NegMulAdd(part(I), real, sums))),
     ...);
  }
  (hn::Store(sums, d, image + I * pitch), ...);
}

template <typename T, std::size_t... I>
HWY_INLINE void
SumPlanes(const SpectraJob<T> & job, Coordinate plane, std::index_sequence<I...> block)
{
  const hn::ScalableTag<T> d;
  const Coordinate         ahead = plane + job.taps - 1 + static_cast<Coordinate>(sizeof...(I) / 2);
  const bool               fetches = plane + static_cast<Coordinate>(sizeof...(I)) <= job.results;
  for (Coordinate x = job.first; x < job.end; x += hn::Lanes(d))
  {
    if (fetches)
    {
      (hwy::Prefetch(job.image + (2 * ahead + I) * job.pitch + x), ...);
    }
    SumBlock(job.image + 2 * plane * job.pitch + x,
             job.kernel + x,
             job.pitch,
             job.taps,
             block,
             (static_cast<void>(I), hn::Zero(d))...);
  }
}

template <typename T>
void
Correlate(const SpectraJob<T> & job)
{
  Coordinate plane = 0;
  for (; plane + BandHeight <= job.results; plane += BandHeight)
  {
    SumPlanes(job, plane, std::make_index_sequence<2 * BandHeight>());
  }
  for (; plane < job.results; ++plane)
  {
    SumPlanes(job, plane, std::make_index_sequence<2>());
  }
}

template <typename T>
CorrelateFunction<T>
SelectCorrelator()
{
  return Correlate<T>;
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
FASTFILTERING_DISPATCH(CorrelateFunction, CorrelatorFor, SelectCorrelator);
} // namespace itk::fastfiltering
#endif
