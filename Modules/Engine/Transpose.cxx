#include "Engine/Transpose.h"
#include "Core/Memory.h"

#include <cstring>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Engine/Transpose.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/cache_control.h>

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
namespace hn = hwy::HWY_NAMESPACE;

/** The samples are unsigned integers that stand for any type of their size. */
template <typename T>
struct Transposition
{
  const T *  rows;
  Coordinate pitch;
  Coordinate width;
  Coordinate height;
  T *        result;
  Coordinate resultPitch;
};

/** Each round interleaves the first half of the rows with the second. As many as the side has bits transpose them. */
template <typename T, std::size_t... I>
HWY_INLINE void
TransposeSquare(const T *                   rows,
                [[maybe_unused]] Coordinate pitch,
                T *                         result,
                [[maybe_unused]] Coordinate resultPitch,
                std::index_sequence<I...>)
{
  constexpr std::size_t side = sizeof...(I);
  if constexpr (side == 1)
  {
    std::memcpy(result, rows, sizeof(T));
  }
#if HWY_TARGET != HWY_SCALAR
  else
  {
    const hn::FixedTag<T, side> d;
    std::array                  square{ hn::LoadU(d, rows + I * pitch)... };
    HWY_UNROLL(4)
    for (std::size_t run = 1; run < side; run *= 2)
    {
      square = { (I % 2 == 0 ? hn::InterleaveLower(d, square[I / 2], square[(I + side) / 2])
                             : hn::InterleaveUpper(d, square[I / 2], square[(I + side) / 2]))... };
    }
    (hn::StoreU(square[I], d, result + I * resultPitch), ...);
  }
#endif
}

/** Works on bands that fill a cache line of each result row. The last squares overlap those before. */
template <Coordinate VSide, typename T>
void
TransposeBySquares(const Transposition<T> job)
{
  const auto & [rows, pitch, width, height, result, resultPitch] = job;
  if constexpr (VSide > 1)
  {
    if (std::min(width, height) < VSide)
    {
      return TransposeBySquares<VSide / 2>(job);
    }
  }
  constexpr Coordinate ahead = 16;
  const Coordinate     band = height * sizeof(T) <= 4 * CacheLineBytes ? height : CacheLineBytes / sizeof(T);
  for (Coordinate first = 0; first < height; first += band)
  {
    for (Coordinate column = 0; column < width; column += VSide)
    {
      const Coordinate x = std::min(column, width - VSide);
      for (Coordinate i = x + ahead; i < std::min(x + ahead + VSide, width) && band < height; ++i)
      {
        hwy::Prefetch(result + i * resultPitch + first);
      }
      for (Coordinate row = first; row < std::min(first + band, height); row += VSide)
      {
        const Coordinate y = std::min(row, height - VSide);
        TransposeSquare(
          rows + y * pitch + x, pitch, result + x * resultPitch + y, resultPitch, std::make_index_sequence<VSide>());
      }
    }
  }
}

/** For results that are pixels of two to four components, with no gaps. */
template <typename T>
void
Interleave(const Transposition<T> job)
{
  const hn::ScalableTag<T> d;
  const auto               lanes = static_cast<Coordinate>(hn::Lanes(d));
  for (Coordinate column = 0; column < job.width; column += lanes)
  {
    const Coordinate x = std::min(column, job.width - lanes);
    const auto       row = [&](Coordinate y) HWY_ATTR { return hn::LoadU(d, job.rows + y * job.pitch + x); };
    if (job.height == 2)
    {
      hn::StoreInterleaved2(row(0), row(1), d, job.result + 2 * x);
    }
    else if (job.height == 3)
    {
      hn::StoreInterleaved3(row(0), row(1), row(2), d, job.result + 3 * x);
    }
    else
    {
      hn::StoreInterleaved4(row(0), row(1), row(2), row(3), d, job.result + 4 * x);
    }
  }
}

/** The reverse. */
template <typename T>
void
Deinterleave(const Transposition<T> job)
{
  const hn::ScalableTag<T> d;
  const auto               lanes = static_cast<Coordinate>(hn::Lanes(d));
  for (Coordinate row = 0; row < job.height; row += lanes)
  {
    const Coordinate                    y = std::min(row, job.height - lanes);
    std::array<hn::Vec<decltype(d)>, 4> parts;
    if (job.width == 2)
    {
      hn::LoadInterleaved2(d, job.rows + 2 * y, parts[0], parts[1]);
    }
    else if (job.width == 3)
    {
      hn::LoadInterleaved3(d, job.rows + 3 * y, parts[0], parts[1], parts[2]);
      hn::StoreU(parts[2], d, job.result + 2 * job.resultPitch + y);
    }
    else
    {
      hn::LoadInterleaved4(d, job.rows + 4 * y, parts[0], parts[1], parts[2], parts[3]);
      hn::StoreU(parts[2], d, job.result + 2 * job.resultPitch + y);
      hn::StoreU(parts[3], d, job.result + 3 * job.resultPitch + y);
    }
    hn::StoreU(parts[0], d, job.result + y);
    hn::StoreU(parts[1], d, job.result + job.resultPitch + y);
  }
}

void
TransposeAnySize(Coordinate   sampleBytes,
                 const void * rows,
                 Coordinate   pitch,
                 Coordinate   width,
                 Coordinate   height,
                 void *       result,
                 Coordinate   resultPitch)
{
  const auto run = [&](auto zero) HWY_ATTR {
    using T = decltype(zero);
    const Transposition<T> job{ static_cast<const T *>(rows), pitch,      width, height,
                                static_cast<T *>(result),     resultPitch };
    const auto             lanes = static_cast<Coordinate>(hn::Lanes(hn::ScalableTag<T>()));
    if (height >= 2 && height <= 4 && resultPitch == height && width >= lanes)
    {
      Interleave(job);
    }
    else if (width >= 2 && width <= 4 && pitch == width && height >= lanes)
    {
      Deinterleave(job);
    }
    else
    {
      TransposeBySquares<HWY_TARGET == HWY_SCALAR ? 1 : 16 / sizeof(T)>(job);
    }
  };
  switch (sampleBytes)
  {
    case 1:
      return run(std::uint8_t{});
    case 2:
      return run(std::uint16_t{});
    case 4:
      return run(std::uint32_t{});
    default:
      return run(std::uint64_t{});
  }
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
HWY_EXPORT(TransposeAnySize);

void
TransposeSamples(Coordinate   sampleBytes,
                 const void * rows,
                 Coordinate   pitch,
                 Coordinate   width,
                 Coordinate   height,
                 void *       result,
                 Coordinate   resultPitch)
{
  HWY_DYNAMIC_DISPATCH(TransposeAnySize)(sampleBytes, rows, pitch, width, height, result, resultPitch);
}
} // namespace itk::fastfiltering
#endif
