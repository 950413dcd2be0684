#include "Engine/Tiles.h"
#include "Core/Costs.h"

#include <algorithm>
#include <atomic>
#include <cmath>

namespace itk::fastfiltering
{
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
  for (unsigned axis = MaximumDimension; axis-- > 0;)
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
    }
  });
}

Index
ChooseTileSize(const Index &                                regionSize,
               Coordinate                                   widthStep,
               unsigned                                     threads,
               const std::function<double(const Index &)> & cyclesOfTile)
{

  const auto elapsed = [&](const Index & size) {
    const auto   tiles = static_cast<double>(Tiling({ {}, regionSize }, size).Count());
    const double cycles = cyclesOfTile(size);
    return threads == 1 || tiles == 1
             ? tiles * cycles
             : (std::ceil(tiles / threads) + cost::StragglerShare) * cycles + cost::WakeThreads;
  };

  Index      best = regionSize;
  double     bestTime = elapsed(best);
  const auto improve = [&](std::initializer_list<double> factors) {
    const Index current = best;
    for (unsigned axis = 0; axis < MaximumDimension; ++axis)
    {
      const auto pieces = static_cast<double>(CeilDivide(regionSize[axis], current[axis]));
      Index      trial = current;
      for (const double factor : factors)
      {
        const Coordinate length = RoundUp(
          CeilDivide(regionSize[axis], static_cast<Coordinate>(std::ceil(factor * pieces))), axis == 0 ? widthStep : 1);
        if (length >= trial[axis])
        {
          continue;
        }
        trial[axis] = length;
        if (const double time = elapsed(trial); time < 0.995 * bestTime)
        {
          best = trial;
          bestTime = time;
        }
      }
    }
    return best != current;
  };
  // Short steps keep the axes in balance. Long ones get over a plateau, to the size that fits a cache.
  while (improve({ 1.5 }) || improve({ 2, 4, 16 }))
  {
  }
  return best;
}
} // namespace itk::fastfiltering
