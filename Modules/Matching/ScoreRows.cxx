#include "Matching/ScoreRows.h"
#include "Core/Dispatch.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Matching/ScoreRows.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
namespace hn = hwy::HWY_NAMESPACE;

template <Metric VMetric, typename T>
T
ScoreRow(const ScoreJob<T> &       settings,
         Coordinate                offset,
         Coordinate                width,
         const T *                 products,
         std::vector<Coordinate> & doubtful)
{
  const hn::ScalableTag<T> d;
  const auto               lanes = static_cast<Coordinate>(hn::Lanes(d));
  const ScoreJob<T>        job = settings; // No store can change a copy.
  const auto               set = [&](T value) HWY_ATTR { return hn::Set(d, value); };
  constexpr T              epsilon = std::numeric_limits<T>::epsilon();
  const T                  underflow = std::is_same_v<T, float> ? 0 : job.rootArea * T(1e-144);
  auto                     least = hn::Inf(d);
  for (Coordinate x = 0; x < width; x += lanes)
  {
    const auto mean = hn::Load(d, job.means + offset + x);
    const auto spread = hn::Load(d, job.spreads + offset + x);
    const auto root = hn::Sqrt(hn::Abs(spread));
    const auto isFlat = hn::Eq(spread, hn::Zero(d));
    const auto level = hn::Mul(hn::Abs(mean), set(job.rootArea));
    const auto rootError = hn::IfThenZeroElse(
      isFlat, hn::MulAdd(level, set(job.drift), hn::MulAdd(root, set(job.relative), set(underflow))));

    // By the Cauchy-Schwarz inequality the product is at most the root, whatever its noise.
    const auto product = hn::Clamp(hn::LoadU(d, products + x), hn::Neg(root), root);
    auto       noise = hn::MulAdd(hn::Add(root, level), set(job.rounding), set(job.noise));
    if (job.cutoff < HUGE_VAL)
    {
      const auto reach = hn::Add(hn::AbsDiff(mean, set(job.centre)), hn::Add(root, hn::Add(rootError, rootError)));
      noise = hn::IfThenElse(hn::Lt(reach, set(job.cutoff)), noise, hn::Inf(d));
    }
    const auto productError = hn::IfThenZeroElse(isFlat, hn::Add(hn::Min(noise, hn::Add(root, root)), rootError));

    auto score = product;
    auto error = product;
    auto scale = set(1);
    if constexpr (VMetric == Metric::NormalizedCorrelation)
    {
      const auto reciprocal = hn::IfThenZeroElse(isFlat, hn::Div(set(job.norm > 0 ? 1 : 0), root));
      score = hn::Clamp(hn::Mul(product, reciprocal), set(-1), set(1));
      error = hn::Mul(hn::Add(productError, rootError), reciprocal);
    }
    else
    {
      score = hn::ZeroIfNegative(hn::NegMulAdd(product, set(2 * job.norm), hn::Add(spread, set(job.norm * job.norm))));
      error = hn::MulAdd(productError, set(2 * job.norm), hn::Mul(rootError, hn::MulAdd(root, set(2), rootError)));
      if constexpr (VMetric == Metric::SquaredDifference)
      {
        const auto gap =
          hn::Mul(hn::Abs(hn::Add(hn::Add(mean, set(job.offset)), set(job.offsetRest))), set(job.rootArea));
        const auto gapError = hn::Add(rootError, set(epsilon * job.rootArea * std::abs(job.offsetRest)));
        score = hn::MulAdd(gap, gap, score);
        error = hn::MulAdd(gapError, hn::MulAdd(gap, set(2), gapError), error);
      }
      scale = hn::Add(score, set(job.norm * job.norm));
      error = hn::MulAdd(scale, set(16 * epsilon), error);
    }

    const auto isFinite = hn::And(hn::FirstN(d, width - x), hn::Lt(hn::Add(spread, scale), hn::Inf(d)));
    const auto isSure = hn::Le(error, hn::Mul(scale, set(job.tolerance)));
    auto       bound = VMetric == Metric::NormalizedCorrelation
                         ? hn::Max(hn::Neg(hn::Add(hn::Add(score, error), set(job.norm > 0 ? job.slack : 0))), set(-1))
                         : hn::ZeroIfNegative(hn::Sub(score, hn::MulAdd(scale, set(job.slack), error)));
    bound = hn::IfThenElse(isFinite, bound, hn::Inf(d));
    score = hn::IfThenElse(isFinite, score, hn::NaN(d));
    if (job.isRepeat)
    {
      bound = hn::IfThenElse(isSure, bound, hn::Load(d, job.bounds + offset + x));
      score = hn::IfThenElse(isSure, score, hn::Load(d, job.scores + offset + x));
    }
    hn::Store(bound, d, job.bounds + offset + x);
    hn::Store(score, d, job.scores + offset + x);
    least = hn::Min(least, bound);

    const auto inDoubt = hn::AndNot(isSure, hn::And(isFinite, hn::Le(bound, set(job.limit))));
    if (HWY_UNLIKELY(!hn::AllFalse(d, inDoubt)))
    {
      std::array<T, 2 * hn::MaxLanes(d)> list;
      const std::size_t                  count = hn::CompressStore(hn::Iota(d, 0), inDoubt, d, list.data());
      std::transform(list.begin(), list.begin() + count, std::back_inserter(doubtful), [=](T lane) {
        return offset + x + static_cast<Coordinate>(lane);
      });
    }
  }
  return hn::ReduceMin(d, least);
}

template <typename T>
T
Score(const ScoreJob<T> &       job,
      Coordinate                offset,
      Coordinate                width,
      const T *                 products,
      std::vector<Coordinate> & doubtful)
{
  if (job.metric == Metric::SquaredDifference)
  {
    return ScoreRow<Metric::SquaredDifference>(job, offset, width, products, doubtful);
  }
  return job.metric == Metric::NormalizedCorrelation
           ? ScoreRow<Metric::NormalizedCorrelation>(job, offset, width, products, doubtful)
           : ScoreRow<Metric::ZeroMeanSquaredDifference>(job, offset, width, products, doubtful);
}

template <typename T>
Coordinate
Next(const ScoreJob<T> & job, Coordinate offset, Coordinate end, T limit, T flatMean)
{
  const hn::ScalableTag<T> d;
  for (; offset < end; offset += hn::Lanes(d))
  {
    const auto isPassed = hn::And(hn::Eq(hn::LoadU(d, job.spreads + offset), hn::Zero(d)),
                                  hn::Eq(hn::LoadU(d, job.means + offset), hn::Set(d, flatMean)));
    const auto isWanted = hn::AndNot(isPassed, hn::Le(hn::LoadU(d, job.bounds + offset), hn::Set(d, limit)));
    if (!hn::AllFalse(d, isWanted))
    {
      return std::min(end, offset + static_cast<Coordinate>(hn::FindKnownFirstTrue(d, isWanted)));
    }
  }
  return end;
}

template <typename T>
void
SquareAbout(const T * samples, Coordinate count, T centre, T * squares)
{
  const hn::ScalableTag<T> d;
  for (Coordinate i = 0; i < count; i += hn::Lanes(d))
  {
    const auto difference = hn::Sub(hn::Load(d, samples + i), hn::Set(d, centre));
    hn::Store(hn::Mul(difference, difference), d, squares + i);
  }
}

template <typename T>
bool
Reaches(const T * squares, const T * products, Coordinate width, T weight, T limit)
{
  const hn::ScalableTag<T> d;
  const auto               isWithin = [&](Coordinate x) HWY_ATTR {
    return hn::Le(hn::NegMulAdd(hn::LoadU(d, products + x), hn::Set(d, weight), hn::Load(d, squares + x)),
                  hn::Set(d, limit));
  };
  const Coordinate last = (width - 1) / hn::Lanes(d) * hn::Lanes(d);
  auto             any = hn::And(isWithin(last), hn::FirstN(d, width - last));
  for (Coordinate x = 0; x < last; x += hn::Lanes(d))
  {
    any = hn::Or(any, isWithin(x));
  }
  return !hn::AllFalse(d, any);
}

template <typename T>
ScoreRows<T>
SelectScoreRows()
{
  return { Score<T>, Next<T>, SquareAbout<T>, Reaches<T> };
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
FASTFILTERING_DISPATCH(ScoreRows, ScoreRowsFor, SelectScoreRows);
} // namespace itk::fastfiltering
#endif
