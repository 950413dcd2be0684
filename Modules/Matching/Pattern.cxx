#include "Matching/Pattern.h"
#include "Core/Memory.h"
#include "Core/Text.h"
#include "Matching/WindowSums.h"

#include <cmath>

namespace itk::fastfiltering
{
namespace
{
/** A length near `wanted` whose cells leave little of the axis uncovered. */
Coordinate
CellLength(Coordinate length, double wanted)
{
  const auto penalty = [&](Coordinate cell) {
    return 5 * static_cast<double>(length % cell) / static_cast<double>(length) +
           std::abs(std::log(static_cast<double>(cell) / wanted));
  };
  Coordinate best = std::max<Coordinate>(1, std::lround(wanted));
  for (Coordinate cell = std::max<Coordinate>(1, std::lround(0.7 * wanted)); static_cast<double>(cell) <= 1.4 * wanted;
       ++cell)
  {
    best = penalty(cell) < penalty(best) ? cell : best;
  }
  return best;
}

std::vector<Index>
ChooseCells(const Index & size)
{
  // The first grid has some tens of cells, in any dimension.
  const auto           rank = std::count_if(size.begin(), size.end(), [](Coordinate length) { return length > 1; });
  std::vector<Index>   sizes;
  constexpr std::array firstAcross{ 16, 16, 4, 4, 2 };
  for (int across = firstAcross[std::min<std::size_t>(rank, 4)]; sizes.empty() || sizes.back() != Filled(1);
       across *= rank > 1 ? 2 : 4)
  {
    Index & cell = sizes.emplace_back();
    std::transform(size.begin(), size.end(), cell.begin(), [&](Coordinate length) {
      return CellLength(length, static_cast<double>(length) / across);
    });
    cell = Volume(cell) < 4 ? Filled(1) : cell;
  }
  return sizes;
}

/** Puts the darkest and the brightest cells first, since they reject the most windows. */
template <typename T>
void
PutExtremesFirst(CellProjection<T> & projection)
{
  std::vector<T> & means = projection.means;
  for (std::size_t i = 0; i < std::min<std::size_t>(4, means.size()); ++i)
  {
    const auto extreme =
      i % 2 == 0 ? std::min_element(means.begin() + i, means.end()) : std::max_element(means.begin() + i, means.end());
    std::swap(projection.offsets[i], projection.offsets[extreme - means.begin()]);
    std::swap(means[i], *extreme);
  }
}
} // namespace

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

bool
SuitsFloat(SampleType pixels, const std::vector<double> & pattern)
{
  const auto reaches = [&](double least) {
    return std::any_of(pattern.begin(), pattern.end(), [=](double value) { return std::abs(value) > least; });
  };
  return TraitsOf(pixels).digits <= std::numeric_limits<float>::digits && (reaches(1e-6) || !reaches(0));
}

template <typename T>
Pattern<T>::Pattern(const Index & size, Metric patternMetric, const Index & strides, const AxisOrder & order)
  : window{ {}, order.Apply(size) }
  , metric(patternMetric)
  , m_Strides(strides)
  , m_Order(order)
  , m_Size(size)
  , m_Gathered(order.IsNatural() ? 0 : Volume(size) + Lanes(sizeof(T)))
  , m_CellSizes(ChooseCells(window.size))
  , m_Layouts(m_CellSizes.size())
{
  ForEachPosition(
    { {}, size }, 1, [&](const Index & position) { m_Rows.push_back(Dot(position, DenseStrides(size))); });
  ForEachPosition({ {}, size }, order.IsNatural() ? 1 : 0, [&](const Index & position) {
    m_Reads.push_back(Dot(order.Apply(position), strides));
  });
}

template <typename T>
void
Pattern<T>::Assign(const std::vector<double> & samples)
{
  m_Samples = samples;
  m_Samples.resize(samples.size() + Lanes(sizeof(double)));
  m_Own = BoundsFor<double>().sum(Metric::NormalizedCorrelation, m_Samples.data(), m_Rows, m_Size[0], m_Samples.data());

  // The mean is relative to the first sample, so that a flat pattern centres to exactly zero.
  const double mean = m_Own.first / Samples(window);
  constant = static_cast<T>(
    std::clamp<double>(samples[0] + mean, std::numeric_limits<T>::lowest(), std::numeric_limits<T>::max()));
  m_Centred = m_Order.Apply(Kernel{ { {}, m_Size }, samples }).weights;
  double sum = 0;
  for (double & value : m_Centred)
  {
    value = metric == Metric::SquaredDifference ? value - constant : value - samples[0] - mean;
    sum += value * value;
  }
  if (metric == Metric::NormalizedCorrelation && sum > 0)
  {
    std::transform(m_Centred.begin(), m_Centred.end(), m_Centred.begin(), [scale = 1 / std::sqrt(sum)](double value) {
      return value * scale;
    });
    sum = 1;
  }
  square = static_cast<T>(sum);
  for (std::optional<Layout> & layout : m_Layouts)
  {
    if (layout)
    {
      layout->isCurrent = false;
    }
  }
}

template <typename T>
double
Pattern<T>::Cost(const T * first)
{
  const bool gathers = !m_Gathered.empty();
  if (gathers)
  {
    std::transform(
      m_Reads.begin(), m_Reads.end(), m_Gathered.begin(), [=](Coordinate offset) { return first[offset]; });
  }
  const ExactSums sums = m_Functions.sum(
    metric, gathers ? m_Gathered.data() : first, gathers ? m_Rows : m_Reads, m_Size[0], m_Samples.data());
  const auto   area = static_cast<double>(m_Centred.size());
  const double spread = area * sums.second - sums.first * sums.first;
  if (metric == Metric::SquaredDifference || !std::isfinite(spread))
  {
    return metric == Metric::SquaredDifference ? sums.second : HUGE_VAL;
  }
  if (metric == Metric::ZeroMeanSquaredDifference)
  {
    return std::max(spread, 0.0) / area;
  }
  const double ownSpread = area * m_Own.second - m_Own.first * m_Own.first;
  if (!(spread > 0 && ownSpread > 0))
  {
    return 0;
  }
  const double norms =
    std::isnormal(spread * ownSpread) ? std::sqrt(spread * ownSpread) : std::sqrt(spread) * std::sqrt(ownSpread);
  const double product =
    sums.cross == sums.second && sums.first == m_Own.first ? spread : area * sums.cross - sums.first * m_Own.first;
  return -std::clamp(product / norms, -1.0, 1.0);
}

template <typename T>
auto
Pattern<T>::MakeLayout(const Index & cellSize) const -> Layout
{
  Box grid;
  std::transform(window.size.begin(), window.size.end(), cellSize.begin(), grid.size.begin(), std::divides<>());
  Layout layout{};
  ForEachPosition(grid, 0, [&](Index cell) {
    std::transform(cell.begin(), cell.end(), cellSize.begin(), cell.begin(), std::multiplies<>());
    layout.offsets.push_back(Dot(cell, m_Strides));
  });
  ForEachPosition(window, 0, [&](Index position) {
    std::transform(position.begin(), position.end(), cellSize.begin(), position.begin(), std::divides<>());
    layout.cells.push_back(grid.Holds(position) ? Dot(position, DenseStrides(grid.size)) : Volume(grid.size));
  });
  const Coordinate rest = Volume(window.size) - Volume(grid.size) * Volume(cellSize);
  const double     additions = 3 * (WindowSums<T>::Depth(window.size) + WindowSums<T>::Depth(cellSize)) +
                               Samples(grid) / (Volume(cellSize) > 1 ? 1 : 2) + 16;
  const double     restGain = rest > 0 ? 1 + std::sqrt(Samples(window) / static_cast<double>(rest)) : 1;
  layout.projection.cellArea = static_cast<T>(Volume(cellSize));
  layout.projection.restArea = static_cast<T>(rest);
  layout.projection.rounding = static_cast<T>(additions * restGain * std::numeric_limits<T>::epsilon() / 2);
  return layout;
}

template <typename T>
const CellProjection<T> &
Pattern<T>::Projected(std::size_t grid)
{
  std::optional<Layout> & held = m_Layouts[grid];
  Layout &                layout = held ? *held : held.emplace(MakeLayout(m_CellSizes[grid]));
  CellProjection<T> &     projection = layout.projection;
  if (layout.isCurrent)
  {
    return projection;
  }
  std::vector<double> means(layout.offsets.size() + 1);
  const auto          perCell = 1 / static_cast<double>(Volume(m_CellSizes[grid]));
  for (std::size_t i = 0; i < m_Centred.size(); ++i)
  {
    means[layout.cells[i]] += m_Centred[i] * perCell;
  }
  means.back() /= perCell * std::max<double>(projection.restArea, 1);
  double missed = 0;
  for (std::size_t i = 0; i < m_Centred.size(); ++i)
  {
    missed += (m_Centred[i] - means[layout.cells[i]]) * (m_Centred[i] - means[layout.cells[i]]);
  }
  projection.offsets = layout.offsets;
  projection.means.assign(means.begin(), means.end() - 1);
  if (grid == 0)
  {
    PutExtremesFirst(projection);
  }
  projection.restMean = static_cast<T>(means.back());
  projection.residual = static_cast<T>(std::sqrt(missed));
  layout.isCurrent = true;
  return projection;
}

template class Pattern<float>;
template class Pattern<double>;
} // namespace itk::fastfiltering
