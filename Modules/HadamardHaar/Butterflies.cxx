#include "HadamardHaar/Butterflies.h"
#include "Core/Dispatch.h"

#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "HadamardHaar/Butterflies.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/cache_control.h>

#include "Core/LoadOnce.h"

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
namespace hn = hwy::HWY_NAMESPACE;

template <typename T>
using Vector = hn::Vec<hn::ScalableTag<T>>;

template <typename T>
HWY_INLINE Vector<T>
Evaluate(const BlockOperation<T> & operation, Coordinate x, std::size_t number)
{
  const hn::ScalableTag<T> d;
  const T *                entry = operation.table + (x & operation.wrap) + operation.offsets[number];
  return operation.wrap != 0 ? hn::LoadU(d, entry) : hn::Set(d, *entry);
}

template <bool VMasked, typename T>
HWY_INLINE void
Butterfly(const BlockOperation<T> & operation, Coordinate x, std::size_t number, Vector<T> & a, Vector<T> & b)
{
  const auto sum = hn::Add(a, b);
  const auto difference = hn::Sub(a, b);
  if constexpr (VMasked)
  {
    const auto takesPart = hn::Ne(Evaluate(operation, x, number), hn::Zero(hn::ScalableTag<T>()));
    a = hn::IfThenElse(takesPart, sum, a);
    b = hn::IfThenElse(takesPart, difference, b);
  }
  else
  {
    a = sum;
    b = difference;
  }
}

template <bool VMasked, typename T, typename V>
HWY_INLINE void
AcrossRegisters(const BlockOperation<T> & operation,
                Coordinate                x,
                V &                       v0,
                V &                       v1,
                V &                       v2,
                V &                       v3,
                V &                       v4,
                V &                       v5,
                V &                       v6,
                V &                       v7)
{
  if (operation.bit == 0)
  {
    Butterfly<VMasked>(operation, x, 0, v0, v1);
    Butterfly<VMasked>(operation, x, 2, v2, v3);
    Butterfly<VMasked>(operation, x, 4, v4, v5);
    Butterfly<VMasked>(operation, x, 6, v6, v7);
  }
  else if (operation.bit == 1)
  {
    Butterfly<VMasked>(operation, x, 0, v0, v2);
    Butterfly<VMasked>(operation, x, 1, v1, v3);
    Butterfly<VMasked>(operation, x, 4, v4, v6);
    Butterfly<VMasked>(operation, x, 5, v5, v7);
  }
  else
  {
    Butterfly<VMasked>(operation, x, 0, v0, v4);
    Butterfly<VMasked>(operation, x, 1, v1, v5);
    Butterfly<VMasked>(operation, x, 2, v2, v6);
    Butterfly<VMasked>(operation, x, 3, v3, v7);
  }
}

template <typename T, std::size_t... I, typename... V>
HWY_INLINE void
AcrossLanes(const BlockOperation<T> & operation, Coordinate x, std::index_sequence<I...>, V &... v)
{
  const hn::ScalableTag<T>                d;
  const hn::RebindToUnsigned<decltype(d)> integers;
  const auto                              lane = hn::Iota(integers, 0);
  const auto                              bit = hn::Set(integers, 1U << operation.bit);
  const auto                              partners = hn::IndicesFromVec(d, hn::Xor(lane, bit));
  const auto signs = hn::IfThenElse(hn::RebindMask(d, hn::TestBit(lane, bit)), hn::Set(d, -1), hn::Set(d, 1));
  if (operation.table == nullptr)
  {
    ((v = hn::MulAdd(v, signs, hn::TableLookupLanes(v, partners))), ...);
  }
  else
  {
    const T * const table = operation.table + (x & operation.wrap);
    ((v = hn::IfThenElse(hn::Ne(hn::LoadU(d, table + operation.offsets[I]), hn::Zero(d)),
                         hn::MulAdd(v, signs, hn::TableLookupLanes(v, partners)),
                         v)),
     ...);
  }
}

template <typename T, std::size_t... I, typename... V>
HWY_INLINE void
Operate(const ButterflyJob<T> & job, Coordinate x, std::index_sequence<I...> numbers, V... v)
{
  for (const BlockOperation<T> & operation : job.operations)
  {
    if (operation.kind == BlockOperation<T>::Kind::AcrossLanes)
    {
      AcrossLanes(operation, x, numbers, v...);
    }
    else if (operation.kind == BlockOperation<T>::Kind::Scale)
    {
      ((v = hn::Mul(v, Evaluate(operation, x, I))), ...);
    }
    else if (operation.table != nullptr)
    {
      AcrossRegisters<true>(operation, x, v...);
    }
    else
    {
      AcrossRegisters<false>(operation, x, v...);
    }
  }
  const std::array<T *, Registers> results{ (job.result + x + job.resultOffsets[I])... };
  (hn::StoreU(v, hn::ScalableTag<T>(), results[I]), ...);
}

/** A stage between all lanes whose numbers differ in `VBit`. Partners within 16 bytes take the cheaper shuffle. */
template <unsigned VBit, typename T, typename... V>
HWY_INLINE void
AcrossAllLanes(V &... v)
{
  const hn::ScalableTag<T>                d;
  const hn::RebindToUnsigned<decltype(d)> integers;
  const auto                              lane = hn::Iota(integers, 0);
  const auto                              bit = hn::Set(integers, 1U << VBit);
  const auto signs = hn::IfThenElse(hn::RebindMask(d, hn::TestBit(lane, bit)), hn::Set(d, -1), hn::Set(d, 1));
#if HWY_TARGET != HWY_SCALAR
  if constexpr (VBit == 0)
  {
    ((v = hn::MulAdd(v, signs, hn::Reverse2(d, v))), ...);
  }
  else if constexpr (sizeof(T) << VBit == 8)
  {
    ((v = hn::MulAdd(v, signs, hn::Shuffle1032(v))), ...);
  }
  else if constexpr (sizeof(T) << VBit == 16 && HWY_MAX_BYTES > 16)
  {
    ((v = hn::MulAdd(v, signs, hn::SwapAdjacentBlocks(v))), ...);
  }
  else
#endif
  {
    ((v = hn::MulAdd(v, signs, hn::TableLookupLanes(v, hn::IndicesFromVec(d, hn::Xor(lane, bit))))), ...);
  }
}

/** The same bits as Operate, with no list to go through. */
template <typename T, std::size_t... I, typename... V>
HWY_INLINE void
OperatePlainly(const PlainStages<T> &                    stages,
               T *                                       result,
               const std::array<Coordinate, Registers> & offsets,
               std::index_sequence<I...>,
               V... v)
{
  const hn::ScalableTag<T> d;
  stages.acrossLanes > 0 ? AcrossAllLanes<0, T>(v...) : void();
  stages.acrossLanes > 1 ? AcrossAllLanes<1, T>(v...) : void();
  stages.acrossLanes > 2 ? AcrossAllLanes<2, T>(v...) : void();
  stages.acrossLanes > 3 ? AcrossAllLanes<3, T>(v...) : void();
  HWY_UNROLL(3)
  for (unsigned bit = 0; bit < HeldBits; ++bit)
  {
    bit < stages.acrossRegisters ? AcrossRegisters<false>(BlockOperation<T>{ {}, bit, nullptr, 0, {} }, 0, v...)
                                 : void();
  }
  if (stages.factor != 1)
  {
    ((v = hn::Mul(v, hn::Set(d, stages.factor))), ...);
  }
  (hn::StoreU(v, d, result + offsets[I]), ...);
}

template <bool VPlain, typename T, std::size_t... I>
HWY_INLINE void
RunGroups(const ButterflyJob<T> job, std::index_sequence<I...> numbers)
{
  const hn::ScalableTag<T> d;
  const auto               lanes = static_cast<Coordinate>(hn::Lanes(d));
  for (Coordinate x = 0; x < job.width; x = ((x | job.heldX) + lanes) & ~job.heldX)
  {
    if (job.sourceAhead != 0)
    {
      (hwy::Prefetch(job.source + x + job.sourceOffsets[I] + job.sourceAhead), ...);
    }
    if (job.resultAhead != 0)
    {
      (hwy::Prefetch(job.result + x + job.resultOffsets[I] + job.resultAhead), ...);
    }
    if constexpr (VPlain)
    {
      OperatePlainly(
        *job.plain, job.result + x, job.resultOffsets, numbers, LoadOnce(d, job.source + x + job.sourceOffsets[I])...);
    }
    else if (job.busy == nullptr || job.busy[x & job.busyWrap] != 0)
    {
      Operate(job, x, numbers, hn::LoadU(d, job.source + x + job.sourceOffsets[I])...);
    }
  }
}

template <typename T>
void
Butterflies(const ButterflyJob<T> & job)
{
  job.plain ? RunGroups<true>(job, std::make_index_sequence<Registers>())
            : RunGroups<false>(job, std::make_index_sequence<Registers>());
}

template <typename T>
ButterflyFunction<T>
SelectButterflies()
{
  return Butterflies<T>;
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
FASTFILTERING_DISPATCH(ButterflyFunction, ButterfliesFor, SelectButterflies);
} // namespace itk::fastfiltering
#endif
