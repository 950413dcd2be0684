#include "Matching/CellProjections.h"
#include "Matching/WindowMoments.h"

#include <numeric>

namespace itk::fastfiltering
{
namespace
{
double
MeanOf(const std::vector<double> & values)
{
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

template <typename T>
void
AddFeature(CellTable<T> & table, const std::vector<double> & row)
{
  table.features.insert(table.features.end(), row.begin(), row.end());
  table.features.resize(RoundUp(static_cast<Coordinate>(table.features.size()), table.pitch));
  std::transform(row.begin(), row.end(), table.squares.begin(), table.squares.begin(), [](double feature, T sum) {
    return static_cast<T>(sum + feature * feature);
  });
}
} // namespace

CellProjections::CellProjections(const Pattern & pattern)
  : m_Metric(pattern.metric)
{
  // A group then has at most about three cells for each of its windows.
  const Index & size = pattern.table.window.size;
  const auto    rank = std::count_if(size.begin(), size.end(), [](Coordinate length) { return length > 1; });
  std::transform(size.begin(), size.end(), cellSize.begin(), [=](Coordinate length) {
    const double root = std::sqrt(static_cast<double>(length));
    return length < 5 ? 1 : std::lround(rank > 2 ? std::floor(root) : root / std::sqrt(2));
  });
  if (Volume(cellSize) < 4)
  {
    return;
  }
  Project(pattern);

  // Smaller cells follow a mask more closely.
  Index halves{};
  std::transform(cellSize.begin(), cellSize.end(), halves.begin(), [](Coordinate length) {
    return length > 2 ? (length + 1) / 2 : length;
  });
  if (pattern.IsMasked() && Volume(halves) >= 4 && static_cast<double>(cells.size() * phases.size()) < pattern.area / 3)
  {
    cellSize = halves;
    Project(pattern);
  }
}

void
CellProjections::Project(const Pattern & pattern)
{
  Kernel       table = pattern.table;
  const double scale = m_Metric == Metric::NormalizedCorrelation && pattern.norm > 0 ? 1 / pattern.norm : 1;
  std::for_each(
    table.weights.begin(), table.weights.end(), [&](double & value) { value = (value - pattern.first) * scale; });
  Brick<double> brick;
  brick.Read(
    { View::Dense(table.weights.data(), SampleType::Double, 1, table.window), table.window, {} }, 0, table.window);
  WindowMoments<double> moments;
  moments.OfBoxes(brick, cellSize);

  std::vector<Coordinate> offsets;
  phases.clear();
  ForEachPosition({ {}, cellSize }, 0, [&](const Index & phase) {
    phases.push_back(phase);
    offsets.push_back(Dot(phase, brick.strides));
  });
  across = (table.window.size - cellSize + Filled(1)) / cellSize;
  cells.clear();
  m_Means.clear();
  m_Deviations.clear();
  ForEachPosition({ {}, across }, 0, [&](const Index & cell) {
    const Coordinate start = Dot(cell * cellSize, brick.strides);
    Row              means(phases.size());
    Row              deviations(phases.size());
    for (std::size_t phase = 0; phase < phases.size(); ++phase)
    {
      means[phase] = moments.means[start + offsets[phase]];
      deviations[phase] =
        std::sqrt(std::abs(moments.spreads[start + offsets[phase]]) / static_cast<double>(phases.size()));
    }
    if (std::isfinite(MeanOf(deviations))) // A cell that reaches outside the mask holds a NaN.
    {
      cells.push_back(cell);
      m_Means.push_back(std::move(means));
      m_Deviations.push_back(std::move(deviations));
    }
  });

  m_Levels.assign(phases.size(), 0);
  for (std::size_t phase = 0; phase < phases.size(); ++phase)
  {
    std::for_each(m_Means.begin(), m_Means.end(), [&](const Row & means) {
      m_Levels[phase] += means[phase] / static_cast<double>(cells.size());
    });
    std::for_each(m_Means.begin(), m_Means.end(), [&](Row & means) { means[phase] -= m_Levels[phase]; });
    m_Levels[phase] += pattern.first;
  }
}

template <typename T>
CellTable<T>
CellProjections::OfEachPhase() const
{
  const Coordinate pitch = RoundUp(static_cast<Coordinate>(phases.size()), Lanes(sizeof(T)));
  CellTable<T>     table{ pitch, {}, { m_Levels.begin(), m_Levels.end() }, std::vector<T>(pitch) };
  table.levels.resize(pitch);
  for (std::size_t cell = 0; cell < cells.size(); ++cell)
  {
    AddFeature(table, m_Means[cell]);
    AddFeature(table, m_Deviations[cell]);
  }
  return table;
}

template <typename T>
CellTable<T>
CellProjections::OfAllPhases() const
{
  CellTable<T> table{ 1, {}, { static_cast<T>(MeanOf(m_Levels)) }, { 0 } };
  std::for_each(m_Means.begin(), m_Means.end(), [&](const Row & means) { AddFeature(table, { MeanOf(means) }); });
  return table;
}

double
CellProjections::Radius() const
{
  Row        squares(phases.size());
  const auto add = [&](const Row & row, double weight) {
    std::transform(
      row.begin(), row.end(), squares.begin(), squares.begin(), [=, mean = MeanOf(row)](double value, double sum) {
        return sum + weight * (value - mean) * (value - mean);
      });
  };
  std::for_each(
    m_Means.begin(), m_Means.end(), [&](const Row & means) { add(means, 1 / static_cast<double>(cells.size())); });
  add(m_Levels, m_Metric == Metric::SquaredDifference ? 1 : 0);

  // The rounding of a cell's mean is relative to its deviation too.
  double deviation = 0;
  std::for_each(m_Deviations.begin(), m_Deviations.end(), [&](const Row & row) {
    deviation = std::max(deviation, *std::max_element(row.begin(), row.end()));
  });
  return std::sqrt(*std::max_element(squares.begin(), squares.end())) + 1e-4 * deviation;
}

template CellTable<float>
CellProjections::OfEachPhase() const;
template CellTable<double>
CellProjections::OfEachPhase() const;
template CellTable<float>
CellProjections::OfAllPhases() const;
template CellTable<double>
CellProjections::OfAllPhases() const;
} // namespace itk::fastfiltering
