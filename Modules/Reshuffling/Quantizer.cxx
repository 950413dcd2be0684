#include "Reshuffling/Quantizer.h"
#include "Core/Interruption.h"
#include "Core/Text.h"
#include "Reshuffling/SharedSums.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace itk::fastfiltering
{
namespace
{
/** Exact k-means in one dimension, by dynamic programming over the sorted distinct values. */
class Clustering
{
public:
  explicit Clustering(const std::vector<double> & sorted)
  {
    // Centred and scaled, so that the squares neither cancel nor overflow.
    const double centre = sorted[sorted.size() / 2];
    const double scale = std::max(std::abs(sorted.front()), std::abs(sorted.back()));
    m_Prefix.emplace_back();
    for (std::size_t i = 0; i < sorted.size(); ++i)
    {
      if (i == 0 || sorted[i] != sorted[i - 1])
      {
        m_Prefix.push_back(m_Prefix.back());
      }
      const double value = (sorted[i] - centre) / scale;
      ++m_Prefix.back().count;
      m_Prefix.back().sum += value;
      m_Prefix.back().squares += value * value;
    }
  }

  [[nodiscard]] std::size_t
  CountDistinct() const
  {
    return m_Prefix.size() - 1;
  }

  /** Where the clusters start among the sorted values, and where the last one ends. */
  [[nodiscard]] std::vector<std::size_t>
  Bounds(std::size_t levels) const
  {
    const std::size_t distinct = CountDistinct();
    Level             level{ std::vector<double>(distinct + 1, HUGE_VAL), {} };
    level.errors[0] = 0;
    std::vector<std::vector<std::uint32_t>> splits;
    for (std::size_t count = 1; count <= levels; ++count)
    {
      Level next{ std::vector<double>(distinct + 1, HUGE_VAL), std::vector<std::uint32_t>(distinct + 1) };
      Solve(level, next, { count, distinct }, { count - 1, distinct - 1 });
      splits.push_back(std::move(next.splits));
      level = std::move(next);
    }
    std::vector<std::size_t> bounds(levels + 1);
    for (std::size_t end = distinct; levels > 0; end = splits[--levels][end])
    {
      bounds[levels] = m_Prefix[end].count;
    }
    return bounds;
  }

private:
  struct Moments
  {
    std::size_t count = 0;
    double      sum = 0;
    double      squares = 0;
  };

  /** For each number of leading values, the least error and the start of the last cluster. */
  struct Level
  {
    std::vector<double>        errors;
    std::vector<std::uint32_t> splits;
  };

  struct Interval
  {
    std::size_t first;
    std::size_t last;
  };

  [[nodiscard]] double
  SquaredError(std::size_t begin, std::size_t end) const
  {
    const double sum = m_Prefix[end].sum - m_Prefix[begin].sum;
    return m_Prefix[end].squares - m_Prefix[begin].squares -
           sum * sum / static_cast<double>(m_Prefix[end].count - m_Prefix[begin].count);
  }

  /** The best split never moves left as the end moves right, so divide and conquer takes n log n steps. */
  void
  Solve(const Level & fewer, Level & level, Interval ends, Interval splits) const
  {
    if (ends.first > ends.last)
    {
      return;
    }
    if (ends.last - ends.first > 1000)
    {
      CheckInterruption();
    }
    const std::size_t end = (ends.first + ends.last) / 2;
    for (std::size_t split = splits.first; split <= std::min(splits.last, end - 1); ++split)
    {
      if (const double error = fewer.errors[split] + SquaredError(split, end); error < level.errors[end])
      {
        level.errors[end] = error;
        level.splits[end] = static_cast<std::uint32_t>(split);
      }
    }
    Solve(fewer, level, { ends.first, end - 1 }, { splits.first, level.splits[end] });
    Solve(fewer, level, { end + 1, ends.last }, { level.splits[end], splits.last });
  }

  std::vector<Moments> m_Prefix;
};

double
Peak(const Kernel & kernel)
{
  return std::abs(CommonFactor(kernel.weights, false));
}

Kernel
Trimmed(Kernel kernel, double least)
{
  std::replace_if(
    kernel.weights.begin(), kernel.weights.end(), [&](double weight) { return std::abs(weight) < least; }, 0.0);
  return kernel;
}

/** Uniform bins, with each weight replaced by its bin's mean. Quantize errs a little less, but is too slow here. */
Kernel
QuantizedUniformly(Kernel kernel, std::size_t steps)
{
  const double peak = Peak(kernel);
  const auto   levelOf = [&](double weight) { return steps + std::lround(weight / peak * static_cast<double>(steps)); };
  std::vector<double> sums(2 * steps + 1);
  std::vector<double> counts(sums.size());
  for (const double weight : kernel.weights)
  {
    sums[levelOf(weight)] += weight;
    ++counts[levelOf(weight)];
  }
  sums[steps] = 0;
  for (double & weight : kernel.weights)
  {
    weight = sums[levelOf(weight)] / counts[levelOf(weight)];
  }
  return kernel;
}
} // namespace

Kernel
Quantize(const Kernel & kernel, std::size_t levels)
{
  std::vector<double> sorted;
  kernel.ForEachTap([&](const Index &, double weight) { sorted.push_back(weight); });
  if (sorted.empty())
  {
    return kernel;
  }
  std::sort(sorted.begin(), sorted.end());
  const Clustering  clustering(sorted);
  const std::size_t distinct = clustering.CountDistinct();
  if (levels >= distinct)
  {
    return kernel;
  }
  if (const std::size_t most = (std::size_t{ 1 } << 24) / distinct; levels > most)
  {
    Refuse("NumberOfLevels is ",
           levels,
           "; for a kernel of ",
           distinct,
           " distinct values it must be at most ",
           most,
           ", or 0 for no quantisation.");
  }

  const std::vector<std::size_t> bounds = clustering.Bounds(levels);
  std::vector<double>            greatest;
  std::vector<double>            means;
  for (std::size_t level = 0; level < levels; ++level)
  {
    const double * begin = sorted.data() + bounds[level];
    const double * end = sorted.data() + bounds[level + 1];
    greatest.push_back(end[-1]);
    means.push_back(*begin == end[-1] ? *begin : std::accumulate(begin, end, 0.0) / static_cast<double>(end - begin));
  }
  Kernel quantized = kernel;
  for (double & weight : quantized.weights)
  {
    if (weight != 0)
    {
      weight = means[std::lower_bound(greatest.begin(), greatest.end(), weight) - greatest.begin()];
    }
  }
  return quantized;
}

double
ErrorBound(const Kernel & exact, const Kernel & approximate, const Range & range)
{
  double sum = 0;
  double norm = 0;
  for (std::size_t i = 0; i < exact.weights.size(); ++i)
  {
    const double error = approximate.weights[i] - exact.weights[i];
    sum += error;
    norm += std::abs(error);
  }
  return std::abs(sum) * std::abs(range.high / 2 + range.low / 2) + norm * (range.high / 2 - range.low / 2);
}

std::optional<StencilGraph>
TrimmedGraph(const ErrorBudget & budget)
{
  constexpr std::size_t       thresholds = 256; // a fifth of an octave apart
  const double                peak = Peak(budget.kernel);
  const std::optional<Kernel> trimmed = CoarsestAdmitted(budget, thresholds, [&](std::size_t number) {
    return Trimmed(budget.kernel, peak * std::exp2(-0.2 * static_cast<double>(number)));
  });
  if (!trimmed || trimmed->CountTaps() == budget.kernel.CountTaps())
  {
    return std::nullopt;
  }
  return SharedSumsGraph(*trimmed, Multiples::Real, budget.mostTerms);
}

std::optional<StencilGraph>
QuantizedGraph(const ErrorBudget & budget)
{
  constexpr std::size_t       mostSteps = 64; // Finer steps leave hardly any runs of equal weights.
  const std::optional<Kernel> quantized = CoarsestAdmitted(
    budget, mostSteps, [&](std::size_t number) { return QuantizedUniformly(budget.kernel, number + 1); });
  return quantized ? SharedSumsGraph(*quantized, Multiples::Real, budget.mostTerms) : std::nullopt;
}
} // namespace itk::fastfiltering
