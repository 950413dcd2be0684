#include "Matching/Subpixel.h"
#include "Engine/WeightedRowSum.h"

#include <numeric>

namespace itk::fastfiltering
{
namespace
{
using Matrix = PerAxis<Grid::Point>;

constexpr int    MostIterations = 8;
constexpr double SmallStep = 0.02;
/** A share of the slopes' energy. It keeps a window from drifting along stripes, where any slope is only error. */
constexpr double Damping = 1e-3;

double
Product(const std::vector<double> & a, const std::vector<double> & b)
{
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

void
SubtractMean(std::vector<double> & values)
{
  const double first = values[0];
  std::for_each(values.begin(), values.end(), [=](double & value) { value -= first; });
  const double mean = std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
  std::for_each(values.begin(), values.end(), [=](double & value) { value -= mean; });
}

/** For a positive definite matrix. The unknowns that are held stay zero. */
Grid::Point
Solve(Matrix matrix, Grid::Point values, std::size_t size, const PerAxis<bool> & isHeld)
{
  for (std::size_t pivot = 0; pivot < size; ++pivot)
  {
    for (std::size_t row = 0; row < size && !isHeld[pivot]; ++row)
    {
      const double factor = row == pivot ? 0 : matrix[row][pivot] / matrix[pivot][pivot];
      values[row] -= factor * values[pivot];
      for (std::size_t column = 0; column < size; ++column)
      {
        matrix[row][column] -= factor * matrix[pivot][column];
      }
    }
  }
  for (std::size_t row = 0; row < size; ++row)
  {
    values[row] = isHeld[row] ? 0 : values[row] / matrix[row][row];
  }
  return values;
}
} // namespace

void
SubpixelRefiner::Gather(const double * brick, Samples & samples) const
{
  samples.resize(m_Pattern.size());
  auto next = samples.begin();
  for (const PixelRun & run : m_Runs)
  {
    next = std::copy_n(brick + run.window, run.length, next);
  }
}

void
SubpixelRefiner::Interpolate(const Grid::Point & offset, Samples & samples)
{
  // Each pass drops the margin on its axis. The weights are those of Keys's cubic convolution.
  const auto     weightedSum = RowFunctionsFor<double>().weightedSum;
  const double * source = m_Brick.data;
  Coordinate     width = Dot(m_Brick.box.size - Filled(1), m_Brick.strides) + 1;
  for (std::size_t i = m_Axes.size(); i-- > 0;)
  {
    const Coordinate     stride = m_Brick.strides[m_Axes[i]];
    const double * const first = source + (offset[i] < 0 ? 0 : stride);
    const double         t = offset[i] < 0 ? offset[i] + 1 : offset[i];
    const double         u = 1 - t;
    const std::array weights{ -t * u * u / 2, u * (1 + t - 1.5 * t * t), t * (1 + u - 1.5 * u * u), -u * t * t / 2 };
    const std::array sources{ first, first + stride, first + 2 * stride, first + 3 * stride };
    double * const   result = m_Between.at(i % 2).Hold(m_Brick.count);
    width -= 2 * SubpixelMargin * stride;
    weightedSum({ sources.data(), 0, RoundUp(width, m_Brick.lanes), 1, { { { 0, 4, weights.data(), result } } } });
    source = result;
  }
  Gather(source, samples);
}

bool
SubpixelRefiner::ToResiduals(Metric metric, Samples & samples) const
{
  metric != Metric::SquaredDifference ? SubtractMean(samples) : void();
  const double gain =
    metric == Metric::NormalizedCorrelation ? Product(samples, samples) / Product(samples, m_Pattern) : 1;
  std::transform(
    m_Pattern.begin(), m_Pattern.end(), samples.begin(), samples.begin(), [=](double wanted, double found) {
      return gain * wanted - found;
    });
  return gain > 0;
}

void
SubpixelRefiner::Load(const Pattern & pattern, const Source & image, const Index & window, const Box & windows)
{
  Index margin{};
  m_Axes.clear();
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    if (windows.size[axis] > 1)
    {
      m_Axes.push_back(axis);
      margin[axis] = SubpixelMargin;
    }
  }
  m_Brick.Read(image, 0, Pad({ window, pattern.table.window.size }, margin));
  m_Runs = pattern.RunsFor(m_Brick.strides);
  m_Pattern.clear();
  for (const PixelRun & run : m_Runs)
  {
    const auto first = pattern.table.weights.begin() + run.pattern;
    m_Pattern.insert(m_Pattern.end(), first, first + run.length);
  }

  Gather(m_Brick.At(window), m_Window);
  if (pattern.metric != Metric::SquaredDifference)
  {
    SubtractMean(m_Pattern);
    SubtractMean(m_Window);
  }
}

double
SubpixelRefiner::FindSlopes(Metric metric, const double * window)
{
  double energy = 0;
  for (std::size_t i = 0; i < m_Axes.size(); ++i)
  {
    Samples & slopes = m_Slopes[i];
    Gather(window + m_Brick.strides[m_Axes[i]], slopes);
    Gather(window - m_Brick.strides[m_Axes[i]], m_Behind);
    std::transform(
      slopes.begin(), slopes.end(), m_Behind.begin(), slopes.begin(), [](double a, double b) { return (a - b) / 2; });
    energy += Product(slopes, slopes);
    metric != Metric::SquaredDifference ? SubtractMean(slopes) : void();
    if (metric == Metric::NormalizedCorrelation)
    {
      const double share = Product(slopes, m_Window) / Product(m_Window, m_Window);
      std::transform(slopes.begin(), slopes.end(), m_Window.begin(), slopes.begin(), [=](double slope, double value) {
        return slope - share * value;
      });
    }
    for (std::size_t j = 0; j <= i; ++j)
    {
      m_Curvature[i][j] = m_Curvature[j][i] = Product(slopes, m_Slopes[j]);
    }
  }
  return energy;
}

bool
SubpixelRefiner::Step(Grid::Point & offset, const Box & moves, double prior, double damping) const
{
  const std::size_t size = m_Axes.size();
  Matrix            matrix = m_Curvature;
  Grid::Point       pull{};
  Grid::Point       low{};
  Grid::Point       high{};
  for (std::size_t i = 0; i < size; ++i)
  {
    matrix[i][i] += prior + damping;
    pull[i] = Product(m_Slopes[i], m_Window) - prior * offset[i];
    low[i] = static_cast<double>(moves.Along(m_Axes[i]).Clamp(-1));
    high[i] = static_cast<double>(moves.Along(m_Axes[i]).Clamp(1));
  }
  PerAxis<bool> isHeld{};
  Grid::Point   step = Solve(matrix, pull, size, isHeld);
  for (std::size_t i = 0; i < size; ++i)
  {
    isHeld[i] = offset[i] == (step[i] < 0 ? low[i] : high[i]);
  }
  step = Solve(matrix, pull, size, isHeld);
  bool isSmall = true;
  for (std::size_t i = 0; i < size; ++i)
  {
    isSmall = isSmall && std::abs(step[i]) < SmallStep;
    offset[i] = std::clamp(offset[i] + step[i], low[i], high[i]);
  }
  return isSmall;
}

Grid::Point
SubpixelRefiner::Refine(const Pattern & pattern, const Source & image, const Index & window, const Box & windows)
{
  Load(pattern, image, window, windows);
  const double energy = FindSlopes(pattern.metric, m_Brick.At(window));
  Grid::Point  offset{};
  Grid::Point  best{};
  double       leastMisfit = HUGE_VAL;
  for (int iteration = 0; iteration < MostIterations && energy > 0; ++iteration)
  {
    iteration > 0 ? Interpolate(offset, m_Window) : void();
    const bool   fits = ToResiduals(pattern.metric, m_Window);
    const double misfit = Product(m_Window, m_Window);
    if (!fits || !std::isfinite(misfit + energy))
    {
      break;
    }
    best = misfit < leastMisfit ? offset : best;
    leastMisfit = std::min(leastMisfit, misfit);

    // A priori the offset is uniform within a pixel, with a variance of 1/12. That holds it back in noise.
    if (Step(offset, { windows.start - window, windows.size }, 12 * misfit / pattern.area, Damping * energy))
    {
      best = offset;
      break;
    }
  }

  Grid::Point result{};
  for (std::size_t i = 0; i < m_Axes.size(); ++i)
  {
    result[m_Axes[i]] = best[i];
  }
  return result;
}
} // namespace itk::fastfiltering
