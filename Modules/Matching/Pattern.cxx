#include "Matching/Pattern.h"
#include "Core/Costs.h"

namespace itk::fastfiltering
{
Pattern::Pattern(Kernel samples, Metric patternMetric)
  : table(std::move(samples))
  , metric(patternMetric)
{
  const auto           isOutside = [](double value) { return std::isnan(value); };
  const double * const values = table.weights.data();
  for (const double * row = values; row != values + table.weights.size(); row += table.window.size[0])
  {
    const double * const rowEnd = row + table.window.size[0];
    for (const double * start = row; (start = std::find_if_not(start, rowEnd, isOutside)) != rowEnd;
         start += runs.back().length)
    {
      runs.push_back({ start - values, start - values, std::find_if(start, rowEnd, isOutside) - start });
      area += static_cast<double>(runs.back().length);
    }
  }
  own = ExactFunctionsFor<double>().withPattern(Metric::NormalizedCorrelation, values, values, runs);
  first = values[runs[0].pattern];
  lift = own.plain / area;
  for (const double value : table.weights)
  {
    norm += std::isnan(value) ? 0 : (value - first - lift) * (value - first - lift);
  }
  norm = metric != Metric::NormalizedCorrelation || norm > LeastSpread ? std::sqrt(norm) : 0;
}

std::vector<PixelRun>
Pattern::RunsFor(const Index & strides) const
{
  std::vector<PixelRun> moved = runs;
  Index                 row{};
  Coordinate            rowStart = 0;
  for (PixelRun & run : moved)
  {
    for (; run.pattern >= rowStart + table.window.size[0]; rowStart += table.window.size[0])
    {
      table.window.Next(row, 1);
    }
    run.window = Dot(row, strides) + (run.pattern - rowStart) * strides[0];
  }
  return moved;
}

Kernel
Pattern::Standardised() const
{
  // The mean is taken off twice, since whatever is left of it would multiply a window's offset.
  Kernel      kernel = table;
  long double rest = 0;
  for (double & value : kernel.weights)
  {
    value = norm > 0 ? (value - first - lift) / norm : value * 0;
    rest += std::isnan(value) ? 0 : value / area;
  }
  for (double & value : kernel.weights)
  {
    value = std::isnan(value) ? 0 : static_cast<double>(value - rest);
  }
  return kernel;
}

bool
Pattern::SuitsFloat(SampleType pixels) const
{
  const double magnitude = std::abs(first) + norm;
  return FitsFloat(pixels) && magnitude < 1e10 && (magnitude == 0 || (norm > 0 ? norm : magnitude) > 1e-8);
}

ExactScorer::ExactScorer(const Pattern & pattern, const View & image)
  : m_Pattern(pattern)
  , m_Image(image)
{
  const auto strides = image.type == SampleType::Float ? image.StridesAs<float>() : image.StridesAs<double>();
  m_Load = strides ? nullptr : LoaderFor<double>(image.type);
  m_Runs = pattern.RunsFor(strides.value_or(image.strides));
  m_Gathered.resize(strides ? 0 : pattern.table.weights.size());
  cycles = ExactCycles(m_Runs) + (strides ? 0 : cost::ConvertedRun * static_cast<double>(m_Runs.size()));
}

double
ExactScorer::Cost(const Index & window)
{
  ++count;
  const std::byte * const pixels = m_Image.At(window);
  if (m_Load != nullptr)
  {
    for (const PixelRun & run : m_Runs)
    {
      m_Load(pixels + run.window, m_Image.strides[0], run.length, &m_Gathered[run.pattern]);
    }
    return CostOfGathered();
  }
  const Metric         metric = m_Pattern.metric;
  const double * const table = m_Pattern.table.weights.data();
  const ExactSums sums = m_Image.type == SampleType::Float
                           ? m_Floats.withPattern(metric, reinterpret_cast<const float *>(pixels), table, m_Runs)
                           : m_Doubles.withPattern(metric, reinterpret_cast<const double *>(pixels), table, m_Runs);
  return CostOf(metric, sums, m_Pattern.own, m_Pattern.area);
}

double
ExactScorer::CostOfGathered() const
{
  const ExactSums sums =
    m_Doubles.withPattern(m_Pattern.metric, m_Gathered.data(), m_Pattern.table.weights.data(), m_Pattern.runs);
  return CostOf(m_Pattern.metric, sums, m_Pattern.own, m_Pattern.area);
}
} // namespace itk::fastfiltering
