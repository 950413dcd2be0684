#include "Matching/CostMap.h"
#include "Core/Costs.h"
#include "Core/Memory.h"
#include "Engine/Tiles.h"

namespace itk::fastfiltering
{
namespace
{
/** The greatest offset along the first axis that is forbidden in the row of `offset`, up to `most`; -1 if none is. */
Coordinate
HalfChord(const Separation & separation, Index offset, Coordinate most)
{
  Interval unknown{ 0, most }; // All before it are forbidden, and none after it.
  while (unknown.Size() > 0)
  {
    offset[0] = (unknown.first + unknown.last) / 2;
    unknown =
      separation.Forbids(offset) ? Interval{ offset[0] + 1, unknown.last } : Interval{ unknown.first, offset[0] - 1 };
  }
  return unknown.last;
}

/** About 256 windows, in rows of 16 if there are enough. */
Index
ChooseBlockSize(const Index & windows)
{
  Index size = Filled(1);
  size[0] = std::min<Coordinate>(windows[0], 16);
  for (unsigned turn = 1; turn < 8 * MaximumDimension && Volume(size) < 256; ++turn)
  {
    const unsigned axis = turn % MaximumDimension;
    size[axis] = std::min(windows[axis], axis > 0 || turn > 4 * MaximumDimension ? 2 * size[axis] : size[axis]);
  }
  return size;
}
} // namespace

CostMap::CostMap(const Box & windows)
  : m_Windows(windows)
  , m_Strides(DenseStrides(windows.size))
  , m_Memory(AllocateBytes(Samples(windows) * sizeof(double)))
  , m_Costs(static_cast<double *>(m_Memory.get()))
{}

void
CostMap::Fill(const Box & windows, double bound)
{
  ForEachPosition(windows, 1, [&](const Index & row) { std::fill_n(m_Costs + NumberOf(row), windows.size[0], bound); });
}

auto
CostMap::ShapeOf(const Index & size) -> const BlockShape &
{
  const std::scoped_lock lock(m_Mutex);
  if (const auto known = m_Shapes.find(size); known != m_Shapes.end())
  {
    return known->second;
  }
  BlockShape shape{ size[0], {} };
  ForEachPosition({ {}, size }, 1, [&](const Index & row) { shape.rows.push_back(Dot(row, m_Strides)); });
  return m_Shapes[size] = std::move(shape);
}

void
CostMap::Scan(Entry & entry) const
{
  double     least = HUGE_VAL;
  Coordinate number = entry.first;
  for (const Coordinate row : entry.shape->rows)
  {
    for (Coordinate i = entry.first + row, end = i + entry.shape->width; i < end; ++i)
    {
      if (m_Costs[i] < least)
      {
        least = m_Costs[number = i];
      }
    }
  }
  entry.bound = least;
  entry.number = number;
}

void
CostMap::Admit(const Box & windows)
{
  const Index        blockSize = ChooseBlockSize(windows.size);
  const BlockShape & whole = ShapeOf(blockSize);
  const Tiling       blocks(windows, blockSize);
  std::vector<Entry> entries;
  for (Coordinate number = 0; number < blocks.Count(); ++number)
  {
    const Box block = blocks.Tile(number);
    Entry     entry{ 0, 0, NumberOf(block.start), block.size == blockSize ? &whole : &ShapeOf(block.size) };
    Scan(entry);
    std::isfinite(entry.bound) ? entries.push_back(entry) : void();
  }
  const std::scoped_lock lock(m_Mutex);
  m_Heap.insert(m_Heap.end(), entries.begin(), entries.end());
}

std::vector<Match>
CostMap::Pick(std::size_t        count,
              double             threshold,
              const Separation & separation,
              ExactScorer &      scorer,
              Workers &          workers)
{
  std::vector<Match> matches;
  ProgressReporter   progress{ workers, HUGE_VAL };

  // A match suppresses a ball. Its rows are tabulated for the offsets that are not negative.
  Index reach{};
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    reach[axis] = std::min(separation.Reach(axis), m_Windows.size[axis] - 1);
  }
  const Box               rows = Box{ {}, reach + Filled(1) }.With(0, { 0, 0 });
  const Index             rowStrides = DenseStrides(rows.size);
  std::vector<Coordinate> halfChords;
  ForEachPosition(rows, 1, [&](const Index & row) {
    halfChords.push_back(HalfChord(separation, row, reach[0]));
    progress.Spend(cost::ExactWindow);
  });
  const auto suppress = [&](const Index & match) {
    ForEachPosition(Intersect(Pad({ match }, reach), m_Windows), 1, [&](Index row) {
      Coordinate number = 0;
      for (unsigned axis = 1; axis < MaximumDimension; ++axis)
      {
        number += std::abs(row[axis] - match[axis]) * rowStrides[axis];
      }
      if (const Coordinate half = halfChords[number]; half >= 0)
      {
        const Interval chord = m_Windows.Along(0).Clamp({ match[0] - half, match[0] + half });
        row[0] = chord.first;
        std::fill_n(m_Costs + NumberOf(row), chord.Size(), HUGE_VAL);
        progress.Spend(static_cast<double>(chord.Size()) + cost::ExactWindow);
      }
    });
  };

  std::make_heap(m_Heap.begin(), m_Heap.end(), std::greater<>());
  while (!m_Heap.empty() && m_Heap[0].bound <= threshold && matches.size() < count)
  {
    std::pop_heap(m_Heap.begin(), m_Heap.end(), std::greater<>());
    Entry & entry = m_Heap.back();
    if (double & known = m_Costs[entry.number]; known == entry.bound) // Otherwise it has been suppressed.
    {
      const Index window = PositionOf(m_Windows, entry.number);
      if (known = scorer.Cost(window); known <= entry.bound)
      {
        matches.push_back({ window, known });
        suppress(window);
      }
    }
    Scan(entry);
    std::isfinite(entry.bound) ? std::push_heap(m_Heap.begin(), m_Heap.end(), std::greater<>()) : m_Heap.pop_back();
    progress.Spend(scorer.cycles);
  }
  return matches;
}
} // namespace itk::fastfiltering
