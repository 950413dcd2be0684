#include "Matching/CostMap.h"
#include "Core/Memory.h"
#include "Engine/Tiles.h"

namespace itk::fastfiltering
{
namespace
{
/** A row of the offsets that a separation forbids. */
struct Chord
{
  Index      middle;
  Coordinate reach;
};

std::vector<Chord>
ChordsOf(const Separation & separation, const Index & windows)
{
  Index reach{};
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    reach[axis] = std::min(separation.Reach(axis), windows[axis] - 1);
  }
  std::vector<Chord> chords;
  ForEachPosition(Pad({}, reach), 1, [&](Index offset) {
    Interval unknown{ 0, reach[0] }; // All before it are forbidden, and none after it.
    while (unknown.Size() > 0)
    {
      offset[0] = (unknown.first + unknown.last) / 2;
      unknown =
        separation.Forbids(offset) ? Interval{ offset[0] + 1, unknown.last } : Interval{ unknown.first, offset[0] - 1 };
    }
    offset[0] = 0;
    unknown.first > 0 ? chords.push_back({ offset, unknown.last }) : void();
  });
  return chords;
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
CostMap::Clear(const Box & windows)
{
  ForEachPosition(
    windows, 1, [&](const Index & row) { std::fill_n(m_Costs + NumberOf(row), windows.size[0], HUGE_VAL); });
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
  const std::vector<Chord> chords = ChordsOf(separation, m_Windows.size);
  std::vector<Match>       matches;
  ProgressReporter         progress{ workers, HUGE_VAL };
  std::make_heap(m_Heap.begin(), m_Heap.end(), std::greater<>());
  while (!m_Heap.empty() && m_Heap[0].bound <= threshold && matches.size() < count)
  {
    std::pop_heap(m_Heap.begin(), m_Heap.end(), std::greater<>());
    Entry & entry = m_Heap.back();
    if (double & cost = m_Costs[entry.number]; cost == entry.bound) // Otherwise it has been suppressed.
    {
      const Index window = PositionOf(m_Windows, entry.number);
      if (cost = scorer.Cost(window); cost <= entry.bound)
      {
        matches.push_back({ window, cost });
        cost = HUGE_VAL;
        for (const Chord & chord : chords)
        {
          if (Index middle = window + chord.middle; m_Windows.Holds(middle))
          {
            const Interval row = m_Windows.Along(0).Clamp({ middle[0] - chord.reach, middle[0] + chord.reach });
            middle[0] = row.first;
            std::fill_n(m_Costs + NumberOf(middle), row.Size(), HUGE_VAL);
          }
        }
      }
    }
    Scan(entry);
    std::isfinite(entry.bound) ? std::push_heap(m_Heap.begin(), m_Heap.end(), std::greater<>()) : m_Heap.pop_back();
    progress.Spend(scorer.cycles);
  }
  return matches;
}
} // namespace itk::fastfiltering
