#include "Matching/DifferenceRows.h"
#include "Core/Dispatch.h"

#include <cmath>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Matching/DifferenceRows.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
namespace hn = hwy::HWY_NAMESPACE;

/** With the fixed pixels, a moving one and a difference, so many sums fit in sixteen registers. */
constexpr std::size_t MostShifts = 9;

/** The fixed pixels that are held at once. */
template <bool VIsProduct>
constexpr std::size_t Held = VIsProduct ? 4 : 2;

template <bool VIsProduct, typename TVector>
HWY_INLINE TVector
AddTerm(TVector fixed, TVector moving, TVector sum)
{
  const auto difference = hn::Sub(moving, fixed);
  return VIsProduct ? hn::MulAdd(fixed, moving, sum) : hn::MulAdd(difference, difference, sum);
}

/** Moving pixel J meets fixed pixel J - I at shift I, so one load serves several sums. */
template <bool VIsProduct, std::size_t J, typename T, typename TVector, std::size_t... I, typename... TSums>
HWY_INLINE void
AddHeld(const T * moving, TVector a, TVector b, TVector c, TVector e, std::index_sequence<I...> shifts, TSums &... sums)
{
  constexpr std::size_t    held = Held<VIsProduct>;
  const hn::ScalableTag<T> d;
  const auto               value = hn::Load(d, moving + J * hn::Lanes(d));
  const auto               add = [&](std::size_t k, TVector & sum) HWY_ATTR {
    const TVector even = k == 0 ? a : c;
    const TVector odd = k == 1 ? b : e;
    const TVector fixed = k % 2 == 0 ? even : odd;
    sum = k < held ? AddTerm<VIsProduct>(fixed, value, sum) : sum;
  };
  (add(J - I, sums), ...);
  // Pixels that are so far apart feed different sums, so in this order no addition waits for the one before.
  if constexpr (constexpr bool isLast = J + 1 >= sizeof...(I); !isLast || J % held < held - 1)
  {
    AddHeld<VIsProduct, isLast ? J % held + 1 : J + held>(moving, a, b, c, e, shifts, sums...);
  }
}

template <bool VIsProduct, typename T, std::size_t... I, typename... TSums>
HWY_INLINE void
SumShifts(const DifferenceJob<T> & job, Coordinate first, std::index_sequence<I...> shifts, TSums... sums)
{
  constexpr Coordinate     held = Held<VIsProduct>;
  const hn::ScalableTag<T> d;
  const auto               lanes = static_cast<Coordinate>(hn::Lanes(d));
  const T * const          means = job.means;
  const auto               fixedAt = [&](const T * row, Coordinate x) HWY_ATTR {
    const auto value = hn::Load(d, row + x * lanes);
    return VIsProduct ? hn::Sub(value, hn::LoadU(d, means)) : value;
  };
  const auto forEachRow = [&](Coordinate x, const auto & add) HWY_ATTR {
    const T * const fixed = job.fixed + x * lanes;
    const T * const moving = job.moving + (x + first) * lanes;
    for (const CellRow *row = job.rows, *const end = row + job.rowCount; row != end; ++row)
    {
      add(fixed + row->fixed, moving + row->moving);
    }
  };
  Coordinate x = 0;
  for (; x + held <= job.width; x += held)
  {
    forEachRow(x, [&](const T * fixed, const T * moving) HWY_ATTR {
      const auto at = [&](Coordinate k) HWY_ATTR { return fixedAt(fixed, k % held); };
      AddHeld<VIsProduct, 0>(moving, at(0), at(1), at(2), at(3), shifts, sums...);
    });
  }
  for (; x < job.width; ++x)
  {
    forEachRow(x, [&](const T * fixed, const T * moving) HWY_ATTR {
      ((sums = AddTerm<VIsProduct>(fixedAt(fixed, 0), hn::Load(d, moving + I * lanes), sums)), ...);
    });
  }
  T * const        results = job.sums + first * job.pitch;
  const Coordinate pitch = job.pitch;
  (hn::Store(job.isFirst ? sums : hn::Add(sums, hn::Load(d, results + I * pitch)), d, results + I * pitch), ...);
}

template <bool VIsProduct, typename T, std::size_t... I>
HWY_NOINLINE void
StartShifts(const DifferenceJob<T> & job, Coordinate first, std::index_sequence<I...> shifts)
{
  SumShifts<VIsProduct>(job, first, shifts, (static_cast<void>(I), hn::Zero(hn::ScalableTag<T>()))...);
}

template <bool VIsProduct, typename T, std::size_t... VCounts>
HWY_INLINE void
SumInGroups(const DifferenceJob<T> & job, std::index_sequence<VCounts...>)
{
  const Coordinate count = job.shifts;
  for (Coordinate first = 0, groups = (count - 1) / MostShifts + 1; groups > 0; --groups)
  {
    const Coordinate size = groups == 1 ? count - first : (count - first) / groups;
    ((size == VCounts + 1 ? StartShifts<VIsProduct>(job, first, std::make_index_sequence<VCounts + 1>()) : void()),
     ...);
    first += size;
  }
}

template <typename T>
void
Sum(const DifferenceJob<T> & job)
{
  job.means != nullptr ? SumInGroups<true>(job, std::make_index_sequence<MostShifts>())
                       : SumInGroups<false>(job, std::make_index_sequence<MostShifts>());
}

/** Turns the sums, and their errors, into those of a metric that ignores the means. */
template <typename T, typename TVector>
HWY_INLINE void
Centre(const BlockBoundJob<T> & job, const Shift & shift, TVector & cost, TVector & error)
{
  const hn::ScalableTag<T> d;
  const auto               set = [&](T value) HWY_ATTR { return hn::Set(d, value); };
  const auto               sum = cost;
  const auto               fixedMean = hn::LoadU(d, job.fixedMeans);
  const auto               fixedRoot = hn::LoadU(d, job.fixedRoots);
  const auto               fixedError = hn::LoadU(d, job.fixedErrors);
  const bool               isCorrelation = job.metric == Metric::NormalizedCorrelation;
  const auto               mean = hn::LoadU(d, job.movingMeans + shift.moments);
  const auto               spread = hn::LoadU(d, job.movingSpreads + shift.moments);
  const auto               root = hn::Sqrt(hn::Abs(spread));
  const auto               level = hn::Mul(hn::Abs(mean), set(job.rootArea));
  const auto               movingError = hn::MulAdd(level, set(job.drift), hn::Mul(root, set(job.relative)));
  const auto               e = hn::Add(movingError, fixedError); // of either norm, and of the gap between the means
  const auto               spreads = hn::MulAdd(fixedRoot, fixedRoot, spread);
  const auto               spreadsError = hn::Mul(hn::Add(hn::Add(root, fixedRoot), e), hn::Mul(e, set(4)));
  if (job.hasProducts)
  {
    // For the correlation, the cost is so far only minus twice the product.
    const auto fixedNorm = hn::Add(fixedRoot, fixedError);
    cost = hn::Mul(hn::MulSub(fixedMean, mean, sum), set(2));
    error = hn::MulAdd(
      fixedNorm, hn::MulAdd(hn::Add(root, level), set(job.rounding), movingError), hn::Mul(fixedError, root));
    error = hn::Mul(error, set(4));
    cost = isCorrelation ? cost : hn::Add(cost, spreads);
    error = isCorrelation ? error : hn::Add(error, spreadsError);
  }
  else
  {
    const auto gap = hn::Mul(hn::Sub(mean, fixedMean), set(job.rootArea));
    cost = hn::NegMulAdd(gap, gap, sum);
    error = hn::MulAdd(e, hn::MulAdd(hn::Sqrt(sum), set(4), hn::Mul(e, set(6))), error);
    cost = isCorrelation ? hn::Sub(cost, spreads) : cost;
    error = isCorrelation ? hn::Add(error, spreadsError) : error;
  }
  if (isCorrelation)
  {
    const auto scale = hn::IfThenZeroElse(hn::Eq(spread, hn::Zero(d)), hn::Div(set(0.5F), hn::Mul(root, fixedRoot)));
    cost = hn::Mul(cost, scale);
    error = hn::Mul(error, scale);
  }
}

template <typename T>
void
FindCandidates(const BlockBoundJob<T> & settings, std::vector<BlockCandidate> & candidates)
{
  const hn::ScalableTag<T> d;
  const BlockBoundJob<T>   job = settings; // No store can change a copy.
  const auto               set = [&](T value) HWY_ATTR { return hn::Set(d, value); };
  const auto               fixedError = hn::LoadU(d, job.fixedErrors);
  const auto               least = set(job.metric == Metric::NormalizedCorrelation ? -1 : 0);
  auto                     limit = set(std::numeric_limits<T>::max());
  for (const Shift shift : job.shifts)
  {
    const auto sum = hn::Load(d, job.sums + shift.sums);
    auto       cost = sum;
    auto       error = hn::MulAdd(sum, set(job.rounding), hn::Mul(fixedError, fixedError));
    if (job.metric != Metric::SquaredDifference)
    {
      Centre(job, shift, cost, error);
    }
    // What overflowed bounds nothing. A NaN in the window makes its sum NaN.
    const auto low = hn::Sub(cost, error);
    const auto high = hn::Add(cost, error);
    limit = hn::IfThenElse(hn::And(hn::Lt(high, limit), hn::Ge(high, least)), high, limit);
    const auto known = hn::IfThenElse(hn::And(hn::Gt(low, least), hn::Lt(low, hn::Inf(d))), low, least);
    hn::Store(hn::IfThenElse(hn::IsNaN(sum), hn::Inf(d), known), d, job.sums + shift.sums);
  }

  limit = hn::IfThenElse(hn::IsNaN(fixedError), set(-2), limit);
  for (std::size_t number = 0; number < job.shifts.size(); ++number)
  {
    const T * const bounds = job.sums + job.shifts[number].sums;
    if (const auto isOpen = hn::Le(hn::Load(d, bounds), limit); !hn::AllFalse(d, isOpen))
    {
      std::array<T, 2 * hn::MaxLanes(d)> lanes;
      std::for_each_n(lanes.begin(), hn::CompressStore(hn::Iota(d, 0), isOpen, d, lanes.data()), [&](T place) {
        const auto lane = static_cast<Coordinate>(place);
        candidates.push_back({ lane, static_cast<Coordinate>(number), bounds[lane] });
      });
    }
  }
}

template <typename T>
DifferenceRows<T>
SelectDifferenceRows()
{
  return { Sum<T>, FindCandidates<T> };
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
FASTFILTERING_DISPATCH(DifferenceRows, DifferenceRowsFor, SelectDifferenceRows);
} // namespace itk::fastfiltering
#endif
