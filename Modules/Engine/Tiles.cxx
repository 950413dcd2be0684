#include "Engine/Tiles.h"
#include "Core/Costs.h"

#include <algorithm>
#include <atomic>
#include <cmath>

namespace itk::fastfiltering
{
namespace
{
struct TileSearch
{
  /** In cycles, until the last thread ends. */
  [[nodiscard]] double
  Elapsed(const Index & size) const
  {
    const auto   tiles = static_cast<double>(Tiling({ {}, region }, size).Count());
    const double rows = Samples({ {}, size }) / static_cast<double>(size[0]);
    const double cycles = cyclesOfTile(size) + cost::StartTile + (size[0] < region[0] ? cost::CutRow * rows : 0) +
                          (size[1] < region[1] ? cost::CutPlane * rows / static_cast<double>(size[1]) : 0);
    if (threads == 1)
    {
      return tiles * cycles;
    }
    // Among many threads some will be late, and the others can make up for that only if they have tiles to take.
    const bool   areFew = threads > FewThreads && tiles < 2 * threads && cycles > cost::WakeThreads;
    const double waking = cost::WakeThreads + cost::WakeThread * (std::min<double>(tiles, threads) - 2);
    const double shared = (std::ceil(tiles / threads) + cost::StragglerShare) * cycles + waking;
    return (areFew ? 1 + cost::FewTiles * (3 - tiles / threads) : 1) * (tiles == 1 ? cycles : shared);
  }

  [[nodiscard]] Coordinate
  Length(unsigned axis, Coordinate pieces) const
  {
    const Coordinate length = CeilDivide(region[axis], pieces);
    const Coordinate bands = axis == 1 && length > BandHeight ? BandHeight : 1;
    return std::min(region[axis], RoundUp(length, axis == 0 ? widthStep : bands));
  }

  void
  Try(const Index & size)
  {
    if (const double time = Elapsed(size); time < 0.995 * bestTime)
    {
      best = size;
      bestTime = time;
    }
  }

  /** Tries each axis in so many times more pieces. Returns whether that was better. */
  bool
  CutFurther(std::initializer_list<double> factors)
  {
    const Index current = best;
    for (unsigned axis = 0; axis < MaximumDimension; ++axis)
    {
      const auto pieces = static_cast<double>(CeilDivide(region[axis], current[axis]));
      Index      trial = current;
      for (const double factor : factors)
      {
        const Coordinate length = Length(axis, static_cast<Coordinate>(std::ceil(factor * pieces)));
        std::exchange(trial[axis], length) > length ? Try(trial) : void();
      }
    }
    return best != current;
  }

  /** Cuts the second and third axes so that each thread gets two or three tiles. Steps of a factor seldom hit that. */
  void
  TryWholeRounds()
  {
    Index trial = best;
    trial[1] = region[1];
    trial[2] = region[2];
    const Coordinate others = Tiling({ {}, region }, trial).Count();
    for (const Coordinate rounds : { 2, 3 })
    {
      const Coordinate wanted = std::max<Coordinate>(rounds * threads / others, 1);
      for (Coordinate layers = 1; layers <= std::min(wanted, region[2]); layers += 1 + layers / 8)
      {
        trial[1] = Length(1, wanted / layers);
        trial[2] = Length(2, layers);
        Try(trial);
      }
    }
  }

  const Index &                                region;
  Coordinate                                   widthStep;
  unsigned                                     threads;
  const std::function<double(const Index &)> & cyclesOfTile;

  Index  best = region;
  double bestTime = Elapsed(region);
};
} // namespace

Tiling::Tiling(const Box & region, const Index & tileSize)
  : m_Region(region)
  , m_TileSize(tileSize)
{
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    m_Counts[axis] = CeilDivide(region.size[axis], tileSize[axis]);
  }
}

Box
Tiling::Tile(Coordinate number) const
{
  Box tile{ m_Region.start, m_TileSize };
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    tile.start[axis] += number % m_Counts[axis] * m_TileSize[axis];
    number /= m_Counts[axis];
  }
  return Intersect(tile, m_Region);
}

void
Distribute(Workers & workers, Coordinate count, const std::function<Task()> & start)
{
  std::atomic<Coordinate> next{ 0 };
  workers.Run(static_cast<unsigned>(std::min<Coordinate>(workers.Count(), count)), [&] {
    Task task;
    for (Coordinate number = next++; number < count; number = next++)
    {
      if (!task)
      {
        task = start();
      }
      task(number);
      workers.EndTask();
    }
  });
}

Index
ChooseTileSize(const Index &                                regionSize,
               Coordinate                                   widthStep,
               unsigned                                     threads,
               const std::function<double(const Index &)> & cyclesOfTile)
{
  TileSearch search{ regionSize, widthStep, threads, cyclesOfTile };

  // Short steps keep the axes in balance. Long ones get over a plateau, to the size that fits a cache.
  while (search.CutFurther({ 1.5 }) || search.CutFurther({ 2, 4, 16 }))
  {
  }
  threads > FewThreads ? search.TryWholeRounds() : void();
  return search.best;
}
} // namespace itk::fastfiltering
