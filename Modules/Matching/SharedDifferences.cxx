#include "Matching/SharedDifferences.h"
#include "Core/Costs.h"
#include "Engine/Transpose.h"

#include <numeric>

namespace itk::fastfiltering
{
namespace
{
/** The cells that a block has along each axis. */
Index
CellsPerBlock(const BlockSearch & search)
{
  Index cells{};
  std::transform(
    search.size.begin(), search.size.end(), search.stride.begin(), cells.begin(), [](auto size, auto stride) {
      return size % stride == 0 ? size / stride : 1;
    });
  return cells;
}

Index
CellGrid(const BlockSearch & search, const Index & blocks, Coordinate lanes)
{
  Index cells = blocks + CellsPerBlock(search) - Filled(1);
  cells[0] = RoundUp(cells[0], lanes);
  return cells;
}

/** So many rows of a cell stay in the first cache while they meet all shifts. */
Coordinate
RowsAtOnce(Coordinate width, Coordinate lanes)
{
  return CeilDivide(512, width * lanes);
}
} // namespace

template <typename T>
SharedDifferences<T>::SharedDifferences(const BlockSearch & search, const std::vector<Index> & displacements)
  : m_Search(search)
  , m_Displacements(displacements)
{}

template <typename T>
double
SharedDifferences<T>::Cycles(const BlockSearch & search, const Index & tileSize)
{
  const Coordinate lanes = Lanes(sizeof(T));
  const Index      cells = CellGrid(search, tileSize, lanes);
  const double     sums = Samples({ {}, cells }) * Samples(Pad({}, search.radius));
  const double     cellArea = Samples({ {}, search.size }) / Samples({ {}, CellsPerBlock(search) });
  const Box        pixels = Pad(search.Pixels({ {}, tileSize }), search.radius);
  const double     dealt = Samples(pixels.With(0, { 1, search.size[0] + 2 * search.radius[0] })) * cells[0];
  const double     cycles = sums / lanes * (cost::DifferenceTerm * cellArea + cost::BlockWindow) +
                            cost::BlockPixel * Samples(pixels) + cost::DealtSample * dealt +
                            cost::BlockRow * Samples(pixels) / pixels.size[0] + cost::BlockSearch;
  return cycles * OverBudget(4 * sums + 6 * Samples(pixels) + 2 * dealt, RingBudget / 2 / sizeof(T));
}

template <typename T>
double
SharedDifferences<T>::ExactCost(Coordinate number, const Index & block, const Index & displacement)
{
  ++exactCount;
  const ExactSums sums = m_Sum(m_Search.metric, m_Moving.At(block + displacement), m_Fixed.At(block), m_Runs);
  return CostOf(m_Search.metric, sums, m_Own[number], Samples({ {}, m_Search.size }));
}

template <typename T>
double
SharedDifferences<T>::MeanOf(const Index & place, double from) const
{
  const double first = *m_Fixed.At(m_Fixed.box.start + place * m_Search.stride);
  return first - from + m_Own[Dot(place, DenseStrides(m_Tile.size))].plain / Samples({ {}, m_Search.size });
}

template <typename T>
bool
SharedDifferences<T>::Settle(std::vector<BlockMatch> & matches, Workers & workers)
{
  std::vector<PixelRun> ownRuns;
  m_Runs.clear();
  ForEachPosition({ {}, m_Search.size }, 1, [&](const Index & row) {
    m_Runs.push_back({ Dot(row, m_Moving.strides), Dot(row, m_Fixed.strides), m_Search.size[0] });
    ownRuns.push_back({ m_Runs.back().pattern, m_Runs.back().pattern, m_Search.size[0] });
  });
  m_Own.resize(matches.size());
  ProgressReporter progress{ workers, HUGE_VAL };
  Coordinate       number = 0;
  ForEachPosition(m_Tile, 0, [&](const Index & position) {
    const Index     block = m_Search.Pixels({ position }).start;
    const T * const pixels = m_Fixed.At(block);
    BlockMatch &    match = matches[number];
    m_Own[number] = match.isSought ? m_Sum(Metric::NormalizedCorrelation, pixels, pixels, ownRuns) : ExactSums{};
    match.isSought = match.isSought && std::abs(*pixels) + std::sqrt(m_Own[number].squares) < LargestBlockValue;
    if (match.isSought && m_Own[number].squares == 0)
    {
      // No correlation with a flat block is better than 0.
      match.cost = ExactCost(number, block, {});
      match.isSought = match.cost > 0;
    }
    ++number;
    progress.Spend(Samples({ {}, m_Search.size }));
  });
  return std::any_of(matches.begin(), matches.end(), [](const BlockMatch & match) { return match.isSought; });
}

template <typename T>
auto
SharedDifferences<T>::ChooseScaling() const -> Scaling
{
  constexpr int count = 127;
  const auto    estimate = [&](const Brick<T> & brick) {
    std::vector<double> sample;
    for (int i = 0; i < count; ++i)
    {
      const double value = *brick.At(PositionOf(m_Fixed.box, i * (Volume(m_Fixed.box.size) - 1) / count));
      std::isfinite(value) ? sample.push_back(value) : void();
    }
    const double mean = std::accumulate(sample.begin(), sample.end(), 0.0) / static_cast<double>(sample.size());
    return std::pair(mean, std::accumulate(sample.begin(), sample.end(), 0.0, [=](double sum, double value) {
                       return sum + std::abs(value - mean) / static_cast<double>(sample.size());
                     }));
  };
  const auto [from, fixedDeviation] = estimate(m_Fixed);
  const auto [to, movingDeviation] = estimate(m_Moving);
  const double gain = movingDeviation / fixedDeviation;
  const bool   scales = m_Search.metric == Metric::NormalizedCorrelation && gain > 1e-6 && gain < 1e6;
  const bool   shifts = m_Search.metric != Metric::SquaredDifference && std::abs(from) + std::abs(to) < 1e100;
  return shifts ? Scaling{ from, scales ? gain : 1, to } : Scaling();
}

template <typename T>
void
SharedDifferences<T>::Deal(const Brick<T> & brick,
                           const T *        samples,
                           const Index &    size,
                           Coordinate       count,
                           Dealt &          dealt) const
{
  const Coordinate stride = m_Search.stride[0];
  dealt.strides = DenseStrides(size, m_Lanes);
  dealt.stripSamples = Volume(size) * m_Lanes;
  T * next = dealt.samples.Hold(dealt.stripSamples * CeilDivide(count, m_Lanes));
  for (Coordinate first = 0; first < count; first += m_Lanes)
  {
    ForEachPosition({ {}, size }, 2, [&](const Index & plane) {
      const T * row = samples + first * stride + Dot(plane, brick.strides);
      for (Coordinate y = 0; y < size[1]; ++y, row += brick.strides[1], next += dealt.strides[1])
      {
        Transpose(row, stride, size[0], std::min(m_Lanes, count - first), next, m_Lanes);
      }
    });
  }
}

template <typename T>
const T *
SharedDifferences<T>::FirstOf(Dealt & dealt, Index place) const
{
  const Coordinate strip = std::exchange(place[0], 0) / m_Lanes;
  return dealt.samples.Data() + strip * dealt.stripSamples + Dot(place * m_Search.stride, dealt.strides);
}

template <typename T>
T *
SharedDifferences<T>::SumDifferences(const std::vector<BlockMatch> & matches,
                                     const Scaling &                 scaling,
                                     Workers &                       workers)
{
  const Index      perBlock = CellsPerBlock(m_Search);
  const Box        shifts = Pad({ m_Search.radius }, m_Search.radius);
  const Box        cell{ {}, m_Search.size / perBlock };
  const Coordinate cellsInRow = m_Tile.size[0] + perBlock[0] - 1;
  Deal(m_Fixed, m_Fixed.data, m_Fixed.box.With(0, cell.Along(0)).size, cellsInRow, m_DealtFixed);
  Deal(m_Moving, m_Moving.data, m_Moving.box.With(0, Dilate(cell, shifts).Along(0)).size, cellsInRow, m_DealtMoving);
  if (m_Search.metric != Metric::SquaredDifference && !m_UsesProducts)
  {
    T * const fixed = m_DealtFixed.samples.Data();
    std::transform(fixed, fixed + m_DealtFixed.stripSamples * m_Cells[0] / m_Lanes, fixed, [scaling](T value) {
      return static_cast<T>(scaling(value));
    });
  }
  std::vector<CellRow> rows;
  ForEachPosition(cell, 1, [&](const Index & row) {
    rows.push_back({ Dot(row, m_DealtFixed.strides), Dot(row, m_DealtMoving.strides) });
  });
  std::vector<Coordinate> shiftRows;
  ForEachPosition(shifts, 1, [&](const Index & row) { shiftRows.push_back(Dot(row, m_DealtMoving.strides)); });

  const auto       rowCount = static_cast<Coordinate>(rows.size());
  const Coordinate rowsAtOnce = RowsAtOnce(cell.size[0], m_Lanes);
  const Coordinate pitch = Volume(m_Cells);
  const Coordinate count = pitch * Volume(shifts.size);
  T * const        sums = m_CellSums.Hold(count);
  std::vector<T>   means(m_Lanes);
  ProgressReporter progress{ workers, HUGE_VAL };
  for (Coordinate first = 0; first < pitch; first += m_Lanes)
  {
    const Index place = PositionOf({ {}, m_Cells }, first);
    if (Volume(perBlock) == 1)
    {
      const auto blocks = matches.begin() + Dot(place, DenseStrides(m_Tile.size));
      const auto end = blocks + std::min(m_Lanes, m_Tile.size[0] - place[0]);
      if (std::none_of(blocks, end, [](const BlockMatch & match) { return match.isSought; }))
      {
        continue;
      }
    }
    for (Coordinate lane = 0; m_UsesProducts && lane < std::min(m_Lanes, m_Tile.size[0] - place[0]); ++lane)
    {
      means[lane] = static_cast<T>(MeanOf(place + Index{ lane }, 0));
    }
    const T * const fixed = FirstOf(m_DealtFixed, place);
    const T * const moving = FirstOf(m_DealtMoving, place);
    for (Coordinate row = 0; row < rowCount; row += rowsAtOnce)
    {
      DifferenceJob<T> job{
        &rows[row], std::min(rowsAtOnce, rowCount - row),    row == 0,     cell.size[0], shifts.size[0], fixed,
        moving,     m_UsesProducts ? means.data() : nullptr, sums + first, pitch
      };
      for (const Coordinate shift : shiftRows)
      {
        job.moving = moving + shift;
        m_Rows.sum(job);
        job.sums += shifts.size[0] * pitch;
      }
      progress.Spend(static_cast<double>(rowsAtOnce * cell.size[0]) * Samples(shifts));
    }
  }
  return m_Summer.Sum(sums, count, DenseStrides(m_Cells), perBlock, m_BlockSums);
}

template <typename T>
void
SharedDifferences<T>::MergeMoments()
{
  if (!std::exchange(m_HasMoments, true))
  {
    m_Moments.OfBoxes(m_Moving, m_Search.size);
  }
}

template <typename T>
void
SharedDifferences<T>::TryCandidates(Coordinate first, std::vector<BlockMatch> & matches, Workers & workers)
{
  // No bound tells flat windows apart, but those of one value share their cost, and the first of them wins.
  if (static_cast<Coordinate>(m_Candidates.size()) > 8 * m_Lanes)
  {
    MergeMoments();
  }
  std::vector<T>   flatValues(m_Lanes, NAN);
  const Index      start = m_Search.Pixels({ PositionOf(m_Tile, first) }).start;
  ProgressReporter progress{ workers, HUGE_VAL };
  for (const auto & [lane, shift, bound] : m_Candidates)
  {
    BlockMatch & match = matches[first + lane];
    if (bound >= match.cost)
    {
      continue;
    }
    const Index      block = start + Index{ lane * m_Search.stride[0] };
    const Coordinate offset = m_Moving.At(block + m_Displacements[shift]) - m_Moving.data;
    const bool       isFlat = m_HasMoments && m_Moments.spreads[offset] == 0;
    if (isFlat && std::exchange(flatValues[lane], m_Moving.data[offset]) == m_Moving.data[offset])
    {
      continue;
    }
    if (const double cost = ExactCost(first + lane, block, m_Displacements[shift]); cost < match.cost)
    {
      match = { true, m_Displacements[shift], cost };
    }
    progress.Spend(static_cast<double>(m_Runs.size() * m_Search.size[0]));
  }
}

template <typename T>
std::vector<Shift>
SharedDifferences<T>::DealMoments()
{
  m_HasMoments = false;
  if (m_Search.metric != Metric::SquaredDifference) // The means take the place of the moving pixels.
  {
    MergeMoments();
    const Index windows = Erode(m_Moving.box, { {}, m_Search.size }).With(0, { 0, 2 * m_Search.radius[0] }).size;
    Deal(m_Moving, m_Moments.means, windows, m_Tile.size[0], m_DealtMoving);
    Deal(m_Moving, m_Moments.spreads, windows, m_Tile.size[0], m_DealtSpreads);
  }
  std::vector<Shift> shifts;
  const Index        shiftStrides = DenseStrides(Pad({}, m_Search.radius).size, Volume(m_Cells));
  for (const Index & displacement : m_Displacements)
  {
    const Index shift = displacement + m_Search.radius;
    shifts.push_back({ Dot(shift, shiftStrides), Dot(shift, m_DealtMoving.strides) });
  }
  return shifts;
}

template <typename T>
void
SharedDifferences<T>::ChooseDisplacements(T *                       sums,
                                          const Scaling &           scaling,
                                          std::vector<BlockMatch> & matches,
                                          Workers &                 workers)
{
  const bool               isCentred = m_Search.metric != Metric::SquaredDifference;
  const std::vector<Shift> shifts = DealMoments();

  constexpr double epsilon = std::numeric_limits<T>::epsilon();
  constexpr double underflow = std::is_same_v<T, float> ? 1e-15 : 1e-140;
  const double     area = Samples({ {}, m_Search.size });
  const double     slack = ExactRounding(area);
  const Index      perBlock = CellsPerBlock(m_Search);
  const Index      cell = m_Search.size / perBlock;
  const auto       chunk = static_cast<double>(cell[0] * RowsAtOnce(cell[0], m_Lanes));
  const double     additions = chunk + Samples({ {}, cell }) / chunk + WindowSums<T>::Depth(perBlock);
  std::vector<T>   own(3 * m_Lanes);
  BlockBoundJob<T> job{ m_Search.metric,
                        shifts,
                        m_UsesProducts,
                        static_cast<T>(std::sqrt(area)),
                        static_cast<T>((additions + 16) * epsilon / 2 + slack),
                        m_Moments.Drift(),
                        static_cast<T>(m_Moments.Relative() + slack),
                        nullptr,
                        nullptr,
                        nullptr,
                        own.data(),
                        &own[m_Lanes],
                        &own[2 * m_Lanes] };
  const auto       describe = [&](const Index & place, const ExactSums & sum, Coordinate lane) {
    const double mean = MeanOf(place, 0);
    const double root = scaling.gain * std::sqrt(std::max(sum.squares - sum.plain * sum.plain / area, 0.0));
    const double level =
      std::sqrt(area) * (std::abs(scaling(mean)) + std::abs(scaling.to) + std::abs(scaling.from) * scaling.gain);
    own[lane] = static_cast<T>(m_UsesProducts ? area * MeanOf(place, static_cast<T>(mean)) : scaling(mean));
    own[m_Lanes + lane] = static_cast<T>(root);
    own[2 * m_Lanes + lane] = static_cast<T>((isCentred ? 2 * epsilon * level + job.relative * root : 0) + underflow);
  };
  ForEachPosition({ {}, m_Tile.size }, 1, [&](Index place) {
    for (; place[0] < m_Tile.size[0]; place[0] += m_Lanes)
    {
      const Coordinate first = Dot(place, DenseStrides(m_Tile.size));
      std::fill(own.begin(), own.end(), NAN);
      for (Coordinate lane = 0; lane < std::min(m_Lanes, m_Tile.size[0] - place[0]); ++lane)
      {
        matches[first + lane].isSought ? describe(place + Index{ lane }, m_Own[first + lane], lane) : void();
      }
      if (std::any_of(own.begin(), own.end(), [](T value) { return !std::isnan(value); }))
      {
        job.sums = sums + Dot(place, DenseStrides(m_Cells));
        job.movingMeans = FirstOf(m_DealtMoving, place);
        job.movingSpreads = isCentred ? FirstOf(m_DealtSpreads, place) : nullptr;
        m_Candidates.clear();
        m_Rows.findCandidates(job, m_Candidates);
        TryCandidates(first, matches, workers);
      }
    }
  });
}

template <typename T>
bool
SharedDifferences<T>::Match(const Source &            fixed,
                            const Source &            moving,
                            const Box &               tile,
                            std::vector<BlockMatch> & matches,
                            Workers &                 workers)
{
  m_Tile = tile;
  m_Cells = CellGrid(m_Search, tile.size, m_Lanes);
  m_Fixed.Read(fixed, 0, m_Search.Pixels(tile));
  m_Moving.Read(moving, 0, Pad(m_Fixed.box, m_Search.radius));
  const SampleRange range = RangeOf(m_Moving);
  if (std::is_same_v<T, float> && !(range.SuitsFloat() && RangeOf(m_Fixed).SuitsFloat()))
  {
    return false;
  }
  if (Settle(matches, workers))
  {
    m_UsesProducts = m_Search.metric != Metric::SquaredDifference && Volume(CellsPerBlock(m_Search)) == 1 &&
                     range.ExactOffset<T>() == 0;
    const Scaling scaling = m_UsesProducts ? Scaling() : ChooseScaling();
    ChooseDisplacements(SumDifferences(matches, scaling, workers), scaling, matches, workers);
  }
  return true;
}

template class SharedDifferences<float>;
template class SharedDifferences<double>;
} // namespace itk::fastfiltering
