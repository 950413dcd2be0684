#pragma once

#include "Engine/Tiles.h"

namespace itk::fastfiltering
{
/** A task that is large enough to deal out parts of itself to `team`. */
using TeamTask = std::function<void(Coordinate number, Workers & team)>;

/** Like Distribute, but for a few large tasks. Up to `leaders` threads call `start` and take tasks. The others, and
 * each leader that finds no task left, help with the parts of those in progress. So no thread waits for all others
 * between parts. Each task reports a whole job as done. */
void
DistributeToTeams(Workers & workers, Coordinate count, unsigned leaders, const std::function<TeamTask()> & start);

/** ForEachTile, with a team for `run` in place of one worker. */
template <typename TMake, typename TRun>
void
ForEachTileInTeams(const Box &   region,
                   const Index & tileSize,
                   Workers &     workers,
                   unsigned      leaders,
                   const TMake & make,
                   const TRun &  run)
{
  const Tiling tiling(region, tileSize);
  DistributeToTeams(workers, tiling.Count(), leaders, [&]() -> TeamTask {
    return [&, scratch = std::make_shared<decltype(make())>(make())](Coordinate number, Workers & team) {
      run(*scratch, tiling.Tile(number), team);
    };
  });
}

/** In teams only if the threads are many, and the tiles too few for them. */
template <typename TMake, typename TRun>
void
ForEachLargeTile(const Box & region, const Index & tileSize, Workers & workers, const TMake & make, const TRun & run)
{
  const unsigned threads = workers.Count();
  threads > FewThreads && Tiling(region, tileSize).Count() < 2 * Coordinate{ threads }
    ? ForEachTileInTeams(region, tileSize, workers, threads, make, run)
    : ForEachTile(region, tileSize, workers, make, run);
}
} // namespace itk::fastfiltering
