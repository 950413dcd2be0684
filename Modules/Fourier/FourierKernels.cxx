#include "Fourier/FourierKernels.h"
#include "Core/Dispatch.h"
#include "Core/Memory.h"

#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Fourier/FourierKernels.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "Core/LoadOnce.h"
#include "Fourier/SmallTransforms.h"

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
/** One butterfly in each lane. Its inputs are `step` apart. The inverse undoes the forward one only if it is given the
 * real parts for the imaginary ones: that swap conjugates the DFT and the twiddles. */
template <bool VInverse, bool VTwiddled, typename D, typename T, std::size_t... J>
HWY_INLINE void
Butterfly(D d, T * real, T * imaginary, Coordinate step, const T * twiddles, std::index_sequence<0, J...>)
{
  const auto load = [&](Coordinate at) HWY_ATTR FASTFILTERING_INLINED {
    return Complex<D>{ LoadOnce(d, real + at), LoadOnce(d, imaginary + at) };
  };
  const auto store = [&](Complex<D> value, Coordinate at) HWY_ATTR FASTFILTERING_INLINED {
    hn::StoreU(value.real, d, real + at);
    hn::StoreU(value.imaginary, d, imaginary + at);
  };
  const auto turn = [&](Complex<D> value, std::size_t j, bool now) HWY_ATTR FASTFILTERING_INLINED {
    return VTwiddled && now ? value * Complex<D>{ hn::Set(d, twiddles[2 * j - 2]), hn::Set(d, twiddles[2 * j - 1]) }
                            : value;
  };
  const auto results = Dft(std::array{ load(0), turn(load(J * step), J, !VInverse)... });
  store(results[0], 0);
  (store(turn(results[J], J, VInverse), J * step), ...);
}

/** A run of consecutive blocks of one stage. */
template <typename T>
struct Blocks
{
  Columns<T> columns; // from the first block on
  Coordinate chunk;
  Coordinate count;
  const T *  twiddles;
};

template <int VRadix, bool VInverse, bool VTwiddled, typename D, typename T>
HWY_NOINLINE void
RunBlocks(D d, const Blocks<T> blocks)
{
  const auto & [real, imaginary, width, stride] = blocks.columns;
  const Coordinate step = blocks.chunk * stride;
  const T *        twiddles = blocks.twiddles;
  for (Coordinate first = 0; first < blocks.count * VRadix * step; first += VRadix * step, twiddles += 2 * (VRadix - 1))
  {
    for (Coordinate row = first; row < first + step; row += stride)
    {
      for (Coordinate at = row; at < row + width; at += hn::Lanes(d))
      {
        Butterfly<VInverse, VTwiddled>(
          d, real + at, imaginary + at, step, twiddles, std::make_index_sequence<VRadix>());
      }
    }
  }
}

template <int VRadix, bool VInverse, typename T>
void
RunRadix(Blocks<T> blocks, bool startsUntwiddled)
{
  const hn::ScalableTag<T> d;
  Columns<T> &             columns = blocks.columns;
  if (columns.width == columns.stride) // The rows of a chunk are then one long row.
  {
    columns.width = columns.stride *= std::exchange(blocks.chunk, 1);
  }
  if (columns.width % hn::Lanes(d) != 0)
  {
    RunBlocks<VRadix, VInverse, true>(hn::CappedTag<T, 1>(), blocks);
  }
  else if (startsUntwiddled && blocks.count == 1)
  {
    RunBlocks<VRadix, VInverse, false>(d, blocks);
  }
  else
  {
    RunBlocks<VRadix, VInverse, true>(d, blocks);
  }
}

/** Takes `count` blocks from number `first` on through a stage and all after it; or back, in the opposite order. Blocks
 * that exceed the first cache are finished one by one. */
template <bool VInverse, typename T>
void
RunStages(const FourierAxis<T> & axis,
          std::size_t            number,
          const Columns<T> &     columns,
          Coordinate             first,
          Coordinate             count)
{
  if (number == axis.stages.size())
  {
    return;
  }
  const auto radix = axis.stages[number].radix;
  const auto chunk = axis.stages[number].chunk;
  const auto run = [&, table = axis.stages[number].twiddles.data()] {
    static constexpr std::array<void (*)(Blocks<T>, bool), 7> runners{
      RunRadix<2, VInverse>, RunRadix<3, VInverse>, RunRadix<4, VInverse>, RunRadix<5, VInverse>, nullptr,
      RunRadix<7, VInverse>, RunRadix<8, VInverse>
    };
    const Coordinate offset = first * radix * chunk * columns.stride;
    runners.at(radix - 2)({ { columns.real + offset, columns.imaginary + offset, columns.width, columns.stride },
                            chunk,
                            count,
                            reinterpret_cast<const T *>(table + first * (radix - 1)) },
                          axis.isCyclic && first == 0);
  };
  if constexpr (!VInverse)
  {
    run();
  }
  const Coordinate parts = count * radix;
  const Coordinate together =
    2 * parts * chunk * columns.width * static_cast<Coordinate>(sizeof(T)) <= CacheBytes(1) ? parts : 1;
  for (Coordinate part = 0; part < parts; part += together)
  {
    RunStages<VInverse>(axis, number + 1, columns, first * radix + part, together);
  }
  if constexpr (VInverse)
  {
    run();
  }
}

template <typename T>
void
Forward(const FourierAxis<T> & axis, const Columns<T> & columns)
{
  RunStages<false>(axis, 0, columns, 0, 1);
}

template <typename T>
void
Inverse(const FourierAxis<T> & axis, const Columns<T> & columns)
{
  RunStages<true, T>(axis, 0, { columns.imaginary, columns.real, columns.width, columns.stride }, 0, 1);
}

/** A vector of 16-byte blocks that lie `step` apart. */
template <typename D, typename T>
HWY_INLINE hn::Vec<D>
LoadBlocks(D d, const T * from, Coordinate step)
{
#if HWY_TARGET != HWY_SCALAR
  if constexpr (hn::MaxLanes(D()) * sizeof(T) > 16)
  {
    const hn::Half<D> half;
    const Coordinate  blocks = hn::MaxLanes(half) * sizeof(T) / 16;
    return hn::Combine(d, LoadBlocks(half, from + blocks * step, step), LoadBlocks(half, from, step));
  }
#endif
  return hn::LoadU(d, from);
}

/** Transposes a square of vectors. The loads move the 16-byte blocks, which leaves only the cheap shuffles. */
template <typename D, typename T>
HWY_INLINE void
TransposeSquare(D d, const T * from, Coordinate fromStride, T * to, Coordinate toStride)
{
  constexpr Coordinate lanes = hn::MaxLanes(D());
  constexpr Coordinate side = std::min<Coordinate>(lanes, 16 / sizeof(T));
  for (Coordinate x = 0; x < lanes; x += side, to += side * toStride)
  {
    const auto row = [&](Coordinate y) HWY_ATTR FASTFILTERING_INLINED {
      return LoadBlocks(d, from + y * fromStride + x, side * fromStride);
    };
    if constexpr (side == 1)
    {
      hn::StoreU(row(0), d, to);
    }
#if HWY_TARGET != HWY_SCALAR
    else
    {
      const auto interleave = [&](hn::Vec<D> a, hn::Vec<D> b, T * pair) HWY_ATTR FASTFILTERING_INLINED {
        hn::StoreU(hn::InterleaveLower(d, a, b), d, pair);
        hn::StoreU(hn::InterleaveUpper(d, a, b), d, pair + toStride);
      };
      if constexpr (side == 2)
      {
        interleave(row(0), row(1), to);
      }
      else
      {
        const std::array rows{ row(0), row(1), row(2), row(3) };
        interleave(hn::InterleaveLower(d, rows[0], rows[2]), hn::InterleaveLower(d, rows[1], rows[3]), to);
        interleave(
          hn::InterleaveUpper(d, rows[0], rows[2]), hn::InterleaveUpper(d, rows[1], rows[3]), to + 2 * toStride);
      }
    }
#endif
  }
}

template <typename T>
void
Transpose(const Columns<T> & from, const Columns<T> & to)
{
  const hn::ScalableTag<T> d;
  const Coordinate         fromStride = from.stride;
  const Coordinate         toStride = to.stride;
  for (const auto & [source, target] : { std::pair(from.real, to.real), std::pair(from.imaginary, to.imaginary) })
  {
    if (from.width == 1 || to.width == 1)
    {
      std::copy_n(source, from.width * to.width, target);
      continue;
    }
    for (Coordinate y = 0, rows = to.width; y < rows; y += hn::Lanes(d))
    {
      for (Coordinate x = 0, width = from.width; x < width; x += hn::Lanes(d))
      {
        TransposeSquare(d, source + y * fromStride + x, fromStride, target + x * toStride + y, toStride);
      }
    }
  }
}

template <typename T>
void
Multiply(const Columns<T> & product, const Columns<T> & factor, Coordinate count)
{
  using D = hn::ScalableTag<T>;
  const D          d;
  const Columns<T> a = product;
  const Columns<T> b = factor;
  for (Coordinate x = 0; x < count; x += hn::Lanes(d))
  {
    const auto result = Complex<D>{ hn::LoadU(d, a.real + x), hn::LoadU(d, a.imaginary + x) } *
                        Complex<D>{ hn::LoadU(d, b.real + x), hn::LoadU(d, b.imaginary + x) };
    hn::StoreU(result.real, d, a.real + x);
    hn::StoreU(result.imaginary, d, a.imaginary + x);
  }
}

template <typename T>
FourierKernels<T>
SelectFourierKernels()
{
  return { hn::MaxLanes(hn::ScalableTag<T>()), Forward<T>, Inverse<T>, Transpose<T>, Multiply<T> };
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
FASTFILTERING_DISPATCH(FourierKernels, FourierKernelsFor, SelectFourierKernels);
} // namespace itk::fastfiltering
#endif
