// The sums of the shifts are a parameter pack, not an array, as arrays cannot hold Arm's scalable vectors.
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

/** With four fixed pixels, a moving one and its difference, so many sums fit in sixteen registers. */
constexpr std::size_t MostShifts = 9;

/** Moving pixel J meets fixed pixel J - I at shift I, so one load serves up to four sums. */
template <std::size_t J, typename T, typename TVector, std::size_t... I, typename... TSums>
HWY_INLINE void
AddFour(const T *                 moving,
        const Coordinate *        columns,
        TVector                   a,
        TVector                   b,
        TVector                   c,
        TVector                   e,
        std::index_sequence<I...> shifts,
        TSums &... sums)
{
  const auto value = hn::LoadU(hn::ScalableTag<T>(), moving + columns[J]);
  const auto add = [&](std::size_t k, TVector & sum) HWY_ATTR {
    const auto difference = hn::Sub(value, k == 0 ? a : k == 1 ? b : k == 2 ? c : e);
    sum = k < 4 ? hn::MulAdd(difference, difference, sum) : sum;
  };
  (add(J - I, sums), ...);
  if constexpr (J < sizeof...(I) + 2)
  {
    AddFour<J + 1>(moving, columns, a, b, c, e, shifts, sums...);
  }
}

template <typename T, std::size_t... I, typename... TSums>
HWY_INLINE void
SumShifts(const DifferenceJob<T> &  job,
          const Coordinate *        movingColumns,
          T *                       results,
          std::index_sequence<I...> shifts,
          TSums... sums)
{
  const hn::ScalableTag<T> d;
  const Coordinate * const fixedColumns = job.layout.fixedColumns.data();
  const std::size_t        width = job.layout.fixedColumns.size();
  const Coordinate         pitch = job.pitch;
  for (std::size_t row = job.firstRow; row < job.endRow; ++row)
  {
    const T * const fixedRow = job.fixed + job.layout.rows[row].first;
    const T * const movingRow = job.moving + job.layout.rows[row].second;
    const auto      fixedAt = [&](std::size_t x) HWY_ATTR { return hn::LoadU(d, fixedRow + fixedColumns[x]); };
    std::size_t     x = 0;
    for (; x + 4 <= width; x += 4)
    {
      AddFour<0>(
        movingRow, movingColumns + x, fixedAt(x), fixedAt(x + 1), fixedAt(x + 2), fixedAt(x + 3), shifts, sums...);
    }
    for (; x < width; ++x)
    {
      const auto add = [&](Coordinate column, auto & sum) HWY_ATTR {
        const auto difference = hn::Sub(hn::LoadU(d, movingRow + column), fixedAt(x));
        sum = hn::MulAdd(difference, difference, sum);
      };
      (add(movingColumns[x + I], sums), ...);
    }
  }
  (hn::Store(sums, d, results + I * pitch), ...);
}

template <typename T, std::size_t... I>
HWY_NOINLINE void
StartShifts(const DifferenceJob<T> & job, Coordinate first, std::index_sequence<I...> shifts)
{
  const hn::ScalableTag<T> d;
  T * const                results = job.sums + first * job.pitch;
  SumShifts(job,
            &job.layout.movingColumns[first],
            results,
            shifts,
            (job.firstRow > 0 ? hn::Load(d, results + I * job.pitch) : hn::Zero(d))...);
}

template <typename T, std::size_t... VCounts>
HWY_INLINE void
SumInGroups(const DifferenceJob<T> & job, std::index_sequence<VCounts...>)
{
  const auto count = static_cast<Coordinate>(job.layout.movingColumns.size() - job.layout.fixedColumns.size() + 1);
  for (Coordinate first = 0, groups = (count - 1) / MostShifts + 1; groups > 0; --groups)
  {
    const Coordinate size = groups == 1 ? count - first : (count - first) / groups;
    ((size == VCounts + 1 ? StartShifts(job, first, std::make_index_sequence<VCounts + 1>()) : void()), ...);
    first += size;
  }
}

template <typename T>
void
Sum(const DifferenceJob<T> & job)
{
  SumInGroups(job, std::make_index_sequence<MostShifts>());
}

template <typename T>
void
FindCandidates(const BlockBoundJob<T> & settings, std::vector<BlockCandidate> & candidates)
{
  const hn::ScalableTag<T> d;
  const BlockBoundJob<T>   job = settings; // No store can change a copy.
  const auto               set = [&](T value) HWY_ATTR { return hn::Set(d, value); };
  const auto               fixedMean = hn::LoadU(d, job.fixedMeans);
  const auto               fixedRoot = hn::LoadU(d, job.fixedRoots);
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
      // Each norm is off by at most e, and the gap between the means by that too.
      const auto mean = hn::LoadU(d, job.movingMeans + shift.moments);
      const auto spread = hn::LoadU(d, job.movingSpreads + shift.moments);
      const auto root = hn::Sqrt(hn::Abs(spread));
      const auto e =
        hn::MulAdd(hn::Abs(mean), set(job.drift * job.rootArea), hn::MulAdd(root, set(job.relative), fixedError));
      const auto gap = hn::Mul(hn::Sub(mean, fixedMean), set(job.rootArea));
      cost = hn::NegMulAdd(gap, gap, sum);
      error = hn::MulAdd(e, hn::MulAdd(hn::Sqrt(sum), set(4), hn::Mul(e, set(9))), error);
      if (job.metric == Metric::NormalizedCorrelation)
      {
        const auto scale =
          hn::IfThenZeroElse(hn::Eq(spread, hn::Zero(d)), hn::Div(set(0.5F), hn::Mul(root, fixedRoot)));
        cost = hn::Mul(hn::NegMulAdd(fixedRoot, fixedRoot, hn::Sub(cost, spread)), scale);
        error = hn::Mul(hn::MulAdd(hn::Add(root, fixedRoot), hn::Mul(e, set(4)), error), scale);
      }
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
