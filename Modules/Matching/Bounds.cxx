#include "Matching/Bounds.h"
#include "Core/Dispatch.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Matching/Bounds.cxx"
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

template <typename T>
void
Centre(const T * samples, T constant, Coordinate count, T * result)
{
  const hn::ScalableTag<T> d;
  const auto               large = hn::Set(d, std::pow(std::numeric_limits<T>::max(), T(0.65)));
  for (Coordinate i = 0; i < count; i += hn::Lanes(d))
  {
    const auto value = hn::Sub(hn::Load(d, samples + i), hn::Set(d, constant));
    hn::Store(hn::IfThenElse(hn::Gt(hn::Abs(value), large), large, value), d, result + i);
  }
}

template <typename T>
void
Square(const T * samples, Coordinate count, T * result)
{
  const hn::ScalableTag<T> d;
  for (Coordinate i = 0; i < count; i += hn::Lanes(d))
  {
    const auto value = hn::Load(d, samples + i);
    hn::Store(hn::Mul(value, value), d, result + i);
  }
}

template <typename T>
void
ExtendMinMax(T * lows, T * highs, Coordinate ahead, Coordinate count)
{
  const hn::ScalableTag<T> d;
  for (Coordinate i = 0; i < count - ahead; i += hn::Lanes(d))
  {
    hn::Store(hn::Min(hn::Load(d, lows + i), hn::LoadU(d, lows + i + ahead)), d, lows + i);
    hn::Store(hn::Max(hn::Load(d, highs + i), hn::LoadU(d, highs + i + ahead)), d, highs + i);
  }
}

/** Keeps the run if any window in the mask `in` may be within the limit. A bound that overflowed rejects nothing. */
template <typename T, typename TMask>
HWY_INLINE void
Keep(Vector<T> bound, TMask in, const WindowRun & run, T limit, Survivors<T> & survivors)
{
  const hn::ScalableTag<T> d;
  const auto               alive = hn::AndNot(hn::And(hn::Gt(bound, hn::Set(d, limit)), hn::IsFinite(bound)), in);
  if (!hn::AllFalse(d, alive))
  {
    const auto known = hn::IfThenElse(hn::IsFinite(bound), bound, hn::Set(d, std::numeric_limits<T>::lowest()));
    const auto kept = hn::IfThenElse(alive, known, hn::Inf(d));
    std::array<T, hn::MaxLanes(d)> bounds;
    hn::StoreU(kept, d, bounds.data());
    survivors.runs.push_back(run);
    survivors.least.push_back(hn::ReduceMin(d, kept));
    survivors.bounds.insert(survivors.bounds.end(), bounds.begin(), bounds.begin() + hn::Lanes(d));
  }
}

template <typename T>
Coordinate
Count(const std::vector<T> & bounds, T limit)
{
  const hn::ScalableTag<T> d;
  std::size_t              count = 0;
  for (std::size_t i = 0; i < bounds.size(); i += hn::Lanes(d))
  {
    count += hn::CountTrue(d, hn::Le(hn::LoadU(d, bounds.data() + i), hn::Set(d, limit)));
  }
  return static_cast<Coordinate>(count);
}

template <typename T>
void
Project(const BoundJob<T> & job, const std::vector<WindowRun> & runs, Survivors<T> & survivors)
{
  const hn::ScalableTag<T>  d;
  const auto                lanes = static_cast<Coordinate>(hn::Lanes(d));
  const CellProjection<T> & projection = job.projection;
  const std::size_t         cells = projection.offsets.size();
  const Coordinate * const  offsets = projection.offsets.data();
  const T * const           means = projection.means.data();
  const T                   area = projection.cellArea;
  const auto                perArea = hn::Set(d, 1 / area);
  const auto                gain = hn::Set(d, area * (1 - 2 * projection.rounding));
  const auto            slack = hn::Set(d, projection.rounding * job.square + std::sqrt(std::numeric_limits<T>::min()));
  const auto            limit = hn::Set(d, job.limit);
  const T               meanGain = job.metric == Metric::SquaredDifference ? 0 : area;
  constexpr std::size_t few = 4;
  const auto            firstGain = hn::Set(d, meanGain / few);
  for (const WindowRun run : runs)
  {
    const T * first = job.cells + run.offset;
    for (Coordinate x = 0; x < run.count; x += lanes, first += lanes)
    {
      auto       sum = hn::Zero(d);
      auto       squares = sum;
      const auto add = [&](std::size_t cell) HWY_ATTR {
        const auto difference = hn::MulSub(hn::LoadU(d, first + offsets[cell]), perArea, hn::Set(d, means[cell]));
        sum = hn::Add(sum, difference);
        squares = hn::MulAdd(difference, difference, squares);
      };
      const auto boundWith = [&](Vector<T> gainOfMean) HWY_ATTR {
        return hn::NegMulAdd(hn::Mul(sum, sum), gainOfMean, hn::MulSub(squares, gain, slack));
      };
      const auto rejects = [&](Vector<T> bound) HWY_ATTR {
        return hn::AllTrue(d, hn::And(hn::Gt(bound, limit), hn::Lt(bound, hn::Inf(d))));
      };

      // Any subset of the cells gives a bound, and the first few reject most windows.
      std::size_t cell = 0;
      if (cells >= few)
      {
        add(0), add(1), add(2), add(3);
        cell = few;
        if (HWY_LIKELY(rejects(boundWith(firstGain))))
        {
          continue;
        }
      }
      auto bound = sum;
      do
      {
        for (const std::size_t end = std::min(cells, 4 * cell + few); cell < end; ++cell)
        {
          add(cell);
        }
        bound = boundWith(hn::Set(d, meanGain / static_cast<T>(cell)));
      } while (cell < cells && !rejects(bound));
      Keep(bound,
           hn::AndNot(hn::IsNaN(sum), hn::FirstN(d, run.count - x)),
           { run.offset + x, std::min(lanes, run.count - x) },
           job.limit,
           survivors);
    }
  }
}

/** The inner product with a pattern whose cells are single pixels. */
template <typename T>
HWY_INLINE Vector<T>
Correlate(const T * first, const CellProjection<T> & projection)
{
  const hn::ScalableTag<T> d;
  const Coordinate * const offsets = projection.offsets.data();
  const T * const          means = projection.means.data();
  auto                     a = hn::Zero(d);
  auto                     b = a;
  auto                     c = a;
  auto                     e = a;
  std::size_t              i = 0;
  for (const std::size_t end = projection.means.size(); i + 4 <= end; i += 4)
  {
    a = hn::MulAdd(hn::LoadU(d, first + offsets[i]), hn::Set(d, means[i]), a);
    b = hn::MulAdd(hn::LoadU(d, first + offsets[i + 1]), hn::Set(d, means[i + 1]), b);
    c = hn::MulAdd(hn::LoadU(d, first + offsets[i + 2]), hn::Set(d, means[i + 2]), c);
    e = hn::MulAdd(hn::LoadU(d, first + offsets[i + 3]), hn::Set(d, means[i + 3]), e);
  }
  for (; i < projection.means.size(); ++i)
  {
    a = hn::MulAdd(hn::LoadU(d, first + offsets[i]), hn::Set(d, means[i]), a);
  }
  return hn::Add(hn::Add(a, b), hn::Add(c, e));
}

/** The inner product of the projected window and pattern. `missed` enters as the window's squared norm, and leaves as
 * that of its residual. */
template <typename T>
HWY_INLINE Vector<T>
CorrelateCells(const T * first, const CellProjection<T> & projection, Vector<T> sum, Vector<T> & missed)
{
  const hn::ScalableTag<T> d;
  const Coordinate * const offsets = projection.offsets.data();
  const T * const          means = projection.means.data();
  auto                     product = hn::Zero(d);
  auto                     squares = product;
  auto                     otherProduct = product;
  auto                     otherSquares = product;
  for (std::size_t i = 0; i < projection.means.size(); ++i)
  {
    const auto cell = hn::LoadU(d, first + offsets[i]);
    const auto nextProduct = hn::MulAdd(cell, hn::Set(d, means[i]), product);
    const auto nextSquares = hn::MulAdd(cell, cell, squares);
    product = otherProduct; // Two accumulators alternate, to hide the latency.
    squares = otherSquares;
    otherProduct = nextProduct;
    otherSquares = nextSquares;
    sum = hn::Sub(sum, cell);
  }
  missed = hn::NegMulAdd(hn::Add(squares, otherSquares), hn::Set(d, 1 / projection.cellArea), missed);
  missed = hn::NegMulAdd(hn::Mul(sum, sum), hn::Set(d, projection.restArea > 0 ? 1 / projection.restArea : 0), missed);
  return hn::MulAdd(sum, hn::Set(d, projection.restMean), hn::Add(product, otherProduct));
}

template <typename T>
void
ProjectWithResidual(const BoundJob<T> & job, const std::vector<WindowRun> & runs, Survivors<T> & survivors)
{
  const hn::ScalableTag<T>  d;
  const auto                lanes = static_cast<Coordinate>(hn::Lanes(d));
  const CellProjection<T> & projection = job.projection;
  const auto                underflow = hn::Set(d, job.area * std::numeric_limits<T>::min());
  const auto                residual = hn::Set(d, projection.residual + std::sqrt(projection.rounding * job.square));
  const auto                square = hn::Set(d, job.square * (1 - projection.rounding));
  const auto                meanShare = hn::Set(d, job.metric == Metric::SquaredDifference ? 0 : 1 / job.area);
  for (const WindowRun & run : runs)
  {
    for (Coordinate x = run.offset; x < run.offset + run.count; x += lanes)
    {
      const auto sum = hn::LoadU(d, job.sums + x);
      const auto squares = hn::LoadU(d, job.squares + x);
      const auto error = hn::MulAdd(squares, hn::Set(d, projection.rounding), underflow);
      auto       missed = hn::Zero(d);
      auto       product = missed;
      if (projection.cellArea == 1)
      {
        product = Correlate(job.cells + x, projection);
      }
      else
      {
        missed = squares;
        product = CorrelateCells(job.cells + x, projection, sum, missed);
        product = hn::IfThenElse(hn::IsFinite(missed), product, hn::Inf(d));
      }
      // By the Cauchy-Schwarz inequality, the residuals add at most the product of their norms.
      product = hn::MulAdd(
        hn::Sqrt(hn::Add(hn::ZeroIfNegative(missed), error)), residual, hn::Add(product, hn::Set(d, job.slack)));
      const auto spread = hn::NegMulAdd(hn::Mul(sum, meanShare), sum, squares);
      auto       bound = hn::NegMulAdd(product, hn::Set(d, 2), hn::Add(hn::Sub(spread, error), square));
      if (job.metric == Metric::NormalizedCorrelation)
      {
        const auto positive = hn::Gt(product, hn::Zero(d));
        bound =
          hn::Div(hn::Neg(product), hn::Sqrt(hn::IfThenElse(positive, hn::Sub(spread, error), hn::Add(spread, error))));
        bound = hn::IfThenElse(hn::IsFinite(spread), bound, spread);
      }
      const Coordinate count = std::min(lanes, run.offset + run.count - x);
      Keep(bound, hn::AndNot(hn::IsNaN(sum), hn::FirstN(d, count)), { x, count }, job.limit, survivors);
    }
  }
}

template <Metric VMetric, typename T>
ExactSums
SumExactly(const T * window, const std::vector<Coordinate> & rows, Coordinate width, const double * pattern)
{
  const hn::ScalableTag<double> d;
  const auto                    lanes = static_cast<Coordinate>(hn::Lanes(d));
  const bool                    plain = VMetric == Metric::SquaredDifference;
  const auto                    windowFirst = hn::Set(d, plain ? 0 : window[0]);
  const auto                    patternFirst = hn::Set(d, plain ? 0 : pattern[0]);
  auto                          first = hn::Zero(d);
  auto                          second = first;
  auto                          cross = first;
  for (const Coordinate row : rows)
  {
    auto rowSecond = hn::Zero(d);
    auto rowCross = rowSecond;
    auto rowFirst = rowSecond;
    for (Coordinate x = 0; x < width; x += lanes)
    {
      // Both arrays are padded, so a load may run past the end of a row.
      const auto in = hn::FirstN(d, width - x);
      const auto e = hn::IfThenElseZero(in, hn::Sub(hn::LoadU(d, pattern + x), patternFirst));
      auto       value = hn::Zero(d);
      if constexpr (std::is_same_v<T, float>)
      {
        value = hn::PromoteTo(d, hn::LoadU(hn::Rebind<float, decltype(d)>(), window + row + x));
      }
      else
      {
        value = hn::LoadU(d, window + row + x);
      }
      value = hn::IfThenElseZero(in, hn::Sub(value, windowFirst));
      value = VMetric == Metric::NormalizedCorrelation ? value : hn::Sub(value, e);
      rowFirst = hn::Add(rowFirst, value);
      rowSecond = hn::MulAdd(value, value, rowSecond);
      rowCross = hn::MulAdd(value, e, rowCross);
    }
    first = hn::Add(first, rowFirst);
    second = hn::Add(second, rowSecond);
    cross = hn::Add(cross, rowCross);
    pattern += width;
  }
  return { plain ? 0 : hn::ReduceSum(d, first),
           hn::ReduceSum(d, second),
           VMetric == Metric::NormalizedCorrelation ? hn::ReduceSum(d, cross) : 0 };
}

template <typename T>
ExactSums
Sum(Metric metric, const T * window, const std::vector<Coordinate> & rows, Coordinate width, const double * pattern)
{
  if (metric == Metric::SquaredDifference)
  {
    return SumExactly<Metric::SquaredDifference>(window, rows, width, pattern);
  }
  return metric == Metric::NormalizedCorrelation
           ? SumExactly<Metric::NormalizedCorrelation>(window, rows, width, pattern)
           : SumExactly<Metric::ZeroMeanSquaredDifference>(window, rows, width, pattern);
}

template <typename T>
BoundFunctions<T>
SelectBounds()
{
  return { Centre<T>, Square<T>, ExtendMinMax<T>, Project<T>, ProjectWithResidual<T>, Count<T>, Sum<T> };
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
FASTFILTERING_DISPATCH(BoundFunctions, BoundsFor, SelectBounds);
} // namespace itk::fastfiltering
#endif
