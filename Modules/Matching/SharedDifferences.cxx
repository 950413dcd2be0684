#include "Matching/SharedDifferences.h"
#include "Core/Costs.h"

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

/** The phases of a row that are read. With a long stride, the rest lie between the searches. */
Coordinate
Phases(const BlockSearch & search)
{
  return std::min(search.stride[0], search.size[0] + 2 * search.radius[0]);
}

Coordinate
PhasePitch(const BlockSearch & search, const Index & cells, Coordinate lanes)
{
  return cells[0] + RoundUp(CeilDivide(search.size[0] + 2 * search.radius[0], search.stride[0]), lanes);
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
  const double     dealt = Samples(pixels.With(0, { 1, Phases(search) })) * PhasePitch(search, cells, lanes);
  const double     cycles = sums / lanes * (cost::DifferenceTerm * cellArea + cost::BlockWindow) +
                            cost::BlockPixel * Samples(pixels) + cost::BlockSearch;
  return cycles * OverBudget(4 * sums + 6 * Samples(pixels) + 3 * dealt, RingBudget / 2 / sizeof(T));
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
template <typename TMap>
void
SharedDifferences<T>::Deal(const Brick<T> & brick, const T * samples, Dealt & dealt, const TMap & map) const
{
  const Coordinate stride = m_Search.stride[0];
  const Coordinate width = brick.box.size[0];
  const Coordinate phases = Phases(m_Search);
  Index            size = brick.box.size;
  size[0] = RoundUpToOdd(phases * m_Pitch, CacheLineBytes / sizeof(T));
  dealt.strides = DenseStrides(size);
  T * row = dealt.samples.Hold(Volume(size));
  for (const T * const end = samples + brick.count; samples != end; samples += brick.strides[1], row += size[0])
  {
    for (Coordinate phase = 0; phase < phases; ++phase)
    {
      T * next = row + phase * m_Pitch;
      for (Coordinate x = phase; x < width; x += stride)
      {
        *next++ = static_cast<T>(map(samples[x]));
      }
    }
  }
}

template <typename T>
Coordinate
SharedDifferences<T>::OffsetIn(const Dealt & dealt, const Index & pixel) const
{
  const Coordinate stride = m_Search.stride[0];
  return Dot(pixel, dealt.strides) - pixel[0] + pixel[0] % stride * m_Pitch + pixel[0] / stride;
}

template <typename T>
T *
SharedDifferences<T>::SumDifferences(const std::vector<BlockMatch> & matches, Workers & workers)
{
  const Index perBlock = CellsPerBlock(m_Search);
  const Box   shifts = Pad({ m_Search.radius }, m_Search.radius);
  Box         cell;
  std::transform(m_Search.size.begin(), m_Search.size.end(), perBlock.begin(), cell.size.begin(), std::divides<>());
  CellLayout layout;
  ForEachPosition(cell, 1, [&](const Index & row) {
    layout.rows.emplace_back(OffsetIn(m_DealtFixed, row), OffsetIn(m_DealtMoving, row));
  });
  for (Coordinate x = 0; x < cell.size[0] + shifts.size[0] - 1; ++x)
  {
    layout.movingColumns.push_back(OffsetIn(m_DealtMoving, { x }));
  }
  layout.fixedColumns.assign(layout.movingColumns.begin(), layout.movingColumns.begin() + cell.size[0]);
  std::vector<Coordinate> shiftRows;
  ForEachPosition(shifts, 1, [&](const Index & row) { shiftRows.push_back(OffsetIn(m_DealtMoving, row)); });

  // A few rows stay in the first cache while they meet all shifts.
  const auto       rowsAtOnce = static_cast<std::size_t>(CeilDivide(64, cell.size[0]));
  const Coordinate pitch = Volume(m_Cells);
  const Coordinate count = pitch * Volume(shifts.size);
  T * const        sums = m_CellSums.Hold(count);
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
    const Index     pixel = m_Search.Pixels({ place }).start - m_Search.domain.start;
    const T * const fixed = m_DealtFixed.samples.Data() + OffsetIn(m_DealtFixed, pixel);
    const T * const moving = m_DealtMoving.samples.Data() + OffsetIn(m_DealtMoving, pixel);
    for (std::size_t row = 0; row < layout.rows.size(); row += rowsAtOnce)
    {
      DifferenceJob<T> job{ layout,       row,  std::min(row + rowsAtOnce, layout.rows.size()), fixed, moving,
                            sums + first, pitch };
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
bool
SharedDifferences<T>::Match(const Source &            fixed,
                            const Source &            moving,
                            const Box &               tile,
                            std::vector<BlockMatch> & matches,
                            Workers &                 workers)
{
  constexpr bool isFloat = std::is_same_v<T, float>;
  m_Tile = tile;
  m_Fixed.Read(fixed, 0, m_Search.Pixels(tile));
  m_Moving.Read(moving, 0, Pad(m_Fixed.box, m_Search.radius));
  if (isFloat && !(RangeOf(m_Fixed).SuitsFloat() && RangeOf(m_Moving).SuitsFloat()))
  {
    return false;
  }
  if (!Settle(matches, workers))
  {
    return true;
  }
  const Scaling scaling = ChooseScaling();
  const auto    unchanged = [](T value) { return value; };
  m_Cells = CellGrid(m_Search, tile.size, m_Lanes);
  m_Pitch = PhasePitch(m_Search, m_Cells, m_Lanes);
  Deal(m_Fixed, m_Fixed.data, m_DealtFixed, scaling);
  Deal(m_Moving, m_Moving.data, m_DealtMoving, unchanged);
  T * const sums = SumDifferences(matches, workers);

  // The means take the place of the moving pixels.
  m_HasMoments = false;
  const bool isCentred = m_Search.metric != Metric::SquaredDifference;
  if (isCentred)
  {
    MergeMoments();
    Deal(m_Moving, m_Moments.means, m_DealtMoving, unchanged);
    Deal(m_Moving, m_Moments.spreads, m_DealtSpreads, unchanged);
  }
  std::vector<Shift> shifts;
  const Index        shiftStrides = DenseStrides(Pad({}, m_Search.radius).size, Volume(m_Cells));
  for (const Index & displacement : m_Displacements)
  {
    const Index shift = displacement + m_Search.radius;
    shifts.push_back({ Dot(shift, shiftStrides), OffsetIn(m_DealtMoving, shift) });
  }

  constexpr double epsilon = std::numeric_limits<T>::epsilon();
  const double     area = Samples({ {}, m_Search.size });
  const double     slack = 8 * (area + 8) * std::numeric_limits<double>::epsilon(); // of the exact sums
  const Index      perBlock = CellsPerBlock(m_Search);
  const double     additions = area / Samples({ {}, perBlock }) + WindowSums<T>::Depth(perBlock);
  std::vector<T>   own(3 * m_Lanes);
  BlockBoundJob<T> job{ m_Search.metric,
                        shifts,
                        static_cast<T>(std::sqrt(area)),
                        static_cast<T>((additions + 16) * epsilon + slack),
                        m_Moments.Drift(),
                        static_cast<T>(m_Moments.Relative() + slack),
                        nullptr,
                        nullptr,
                        nullptr,
                        &own[0],
                        &own[m_Lanes],
                        &own[2 * m_Lanes] };
  ForEachPosition({ {}, tile.size }, 1, [&](Index place) {
    for (; place[0] < tile.size[0]; place[0] += m_Lanes)
    {
      const Coordinate first = Dot(place, DenseStrides(tile.size));
      const Index      pixel = m_Search.Pixels({ place }).start - m_Search.domain.start;
      std::fill(own.begin(), own.end(), NAN);
      for (Coordinate lane = 0; lane < std::min(m_Lanes, tile.size[0] - place[0]); ++lane)
      {
        if (const ExactSums & sum = m_Own[first + lane]; matches[first + lane].isSought)
        {
          const double mean =
            scaling(m_Fixed.At(m_Fixed.box.start + pixel)[lane * m_Search.stride[0]] + sum.plain / area);
          const double root = scaling.gain * std::sqrt(std::max(sum.squares - sum.plain * sum.plain / area, 0.0));
          const double level =
            std::sqrt(area) * (std::abs(mean) + std::abs(scaling.to) + std::abs(scaling.from) * scaling.gain);
          own[lane] = static_cast<T>(mean);
          own[m_Lanes + lane] = static_cast<T>(root);
          own[2 * m_Lanes + lane] =
            static_cast<T>((isCentred ? 2 * epsilon * level + job.relative * root : 0) + (isFloat ? 1e-15 : 1e-140));
        }
      }
      if (std::any_of(own.begin(), own.end(), [](T value) { return !std::isnan(value); }))
      {
        job.sums = sums + Dot(place, DenseStrides(m_Cells));
        job.movingMeans = isCentred ? m_DealtMoving.samples.Data() + OffsetIn(m_DealtMoving, pixel) : nullptr;
        job.movingSpreads = isCentred ? m_DealtSpreads.samples.Data() + OffsetIn(m_DealtSpreads, pixel) : nullptr;
        m_Candidates.clear();
        m_Rows.findCandidates(job, m_Candidates);
        TryCandidates(first, matches, workers);
      }
    }
  });
  return true;
}

template class SharedDifferences<float>;
template class SharedDifferences<double>;
} // namespace itk::fastfiltering
