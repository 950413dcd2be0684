#include "Matching/ExactCost.h"
#include "Core/Costs.h"
#include "Core/Dispatch.h"
#include "Core/Memory.h"
#include "Core/Text.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Matching/ExactCost.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
namespace hn = hwy::HWY_NAMESPACE;

using Doubles = hn::ScalableTag<double>;

template <bool VIsWhole, typename T>
HWY_INLINE hn::Vec<Doubles>
LoadWidened(const T * samples, std::size_t count)
{
  const hn::Rebind<T, Doubles> narrow;
  const auto                   values = VIsWhole ? hn::LoadU(narrow, samples) : hn::LoadN(narrow, samples, count);
  if constexpr (std::is_same_v<T, float>)
  {
    return hn::PromoteTo(Doubles(), values);
  }
  else
  {
    return values;
  }
}

template <Metric VMetric, typename TWindow, typename TPattern>
ExactSums
SumExactly(const TWindow * window, const TPattern * pattern, const std::vector<PixelRun> & runs)
{
  const Doubles d;
  const auto    lanes = static_cast<Coordinate>(hn::Lanes(d));
  const auto    windowFirst = hn::Set(d, window[runs[0].window]);
  const auto    patternFirst = hn::Set(d, pattern[runs[0].pattern]);
  auto          first = hn::Zero(d);
  auto          second = first;
  auto          cross = first;
  for (const PixelRun run : runs)
  {
    auto       runFirst = hn::Zero(d);
    auto       runSecond = runFirst;
    auto       runCross = runFirst;
    const auto add = [&](auto isWhole, Coordinate x) HWY_ATTR {
      const auto count = static_cast<std::size_t>(run.length - x);
      auto       value = LoadWidened<isWhole>(window + run.window + x, count);
      auto       e = LoadWidened<isWhole>(pattern + run.pattern + x, count);
      if constexpr (VMetric != Metric::SquaredDifference)
      {
        value = hn::Sub(value, windowFirst);
        e = hn::Sub(e, patternFirst);
      }
      value = VMetric == Metric::NormalizedCorrelation ? value : hn::Sub(value, e);
      value = isWhole ? value : hn::IfThenElseZero(hn::FirstN(d, count), value);
      runFirst = hn::Add(runFirst, value);
      runSecond = hn::MulAdd(value, value, runSecond);
      runCross = hn::MulAdd(value, e, runCross);
    };
    Coordinate x = 0;
    for (; x + lanes <= run.length; x += lanes)
    {
      add(std::true_type(), x);
    }
    if (x < run.length)
    {
      add(std::false_type(), x);
    }
    first = hn::Add(first, runFirst);
    second = hn::Add(second, runSecond);
    cross = hn::Add(cross, runCross);
  }
  return { VMetric == Metric::SquaredDifference ? 0 : hn::ReduceSum(d, first),
           hn::ReduceSum(d, second),
           VMetric == Metric::NormalizedCorrelation ? hn::ReduceSum(d, cross) : 0 };
}

template <typename TWindow, typename TPattern>
ExactSums
Sum(Metric metric, const TWindow * window, const TPattern * pattern, const std::vector<PixelRun> & runs)
{
  if (metric == Metric::SquaredDifference)
  {
    return SumExactly<Metric::SquaredDifference>(window, pattern, runs);
  }
  return metric == Metric::NormalizedCorrelation ? SumExactly<Metric::NormalizedCorrelation>(window, pattern, runs)
                                                 : SumExactly<Metric::ZeroMeanSquaredDifference>(window, pattern, runs);
}

template <typename T>
ExactFunctions<T>
SelectExactFunctions()
{
  return { Sum<T, double>, Sum<T, T> };
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
FASTFILTERING_DISPATCH(ExactFunctions, ExactFunctionsFor, SelectExactFunctions);

void
VerifyMetric(Metric metric)
{
  if (metric > Metric::NormalizedCorrelation)
  {
    Refuse("Metric is ",
           static_cast<int>(metric),
           "; it must be SquaredDifference, ZeroMeanSquaredDifference or NormalizedCorrelation.");
  }
}

double
CostOf(Metric metric, const ExactSums & sums, const ExactSums & own, double area)
{
  const double spread =
    metric == Metric::SquaredDifference ? sums.squares : area * sums.squares - sums.plain * sums.plain;
  if (!std::isfinite(spread))
  {
    return HUGE_VAL;
  }
  if (metric != Metric::NormalizedCorrelation)
  {
    return metric == Metric::SquaredDifference ? spread : std::max(spread, 0.0) / area;
  }
  const double ownSpread = area * own.squares - own.plain * own.plain;
  if (!(spread > area * LeastSpread && ownSpread > area * LeastSpread))
  {
    return 0;
  }
  const double norms =
    std::isnormal(spread * ownSpread) ? std::sqrt(spread * ownSpread) : std::sqrt(spread) * std::sqrt(ownSpread);
  // A perfect match must give exactly -1, however the compiler fuses the two expressions.
  const double product =
    sums.products == sums.squares && sums.plain == own.plain ? spread : area * sums.products - sums.plain * own.plain;
  return -std::clamp(product / norms, -1.0, 1.0);
}

double
ExactCycles(const std::vector<PixelRun> & runs)
{
  const Coordinate lanes = Lanes(sizeof(double));
  double           cycles = cost::ExactWindow;
  for (const PixelRun & run : runs)
  {
    cycles += cost::ExactRun + cost::ExactVector * static_cast<double>(CeilDivide(run.length, lanes));
  }
  return cycles;
}
} // namespace itk::fastfiltering
#endif
