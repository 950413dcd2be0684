#pragma once

#include "Core/View.h"
#include "Engine/Workers.h"

#include <functional>
#include <memory>

namespace itk::fastfiltering
{
/** Up to so many threads, one or two tiles for each are enough. */
constexpr unsigned FewThreads = 4;

/** A region cut into tiles of one size, smaller at its far sides. */
class Tiling
{
public:
  Tiling(const Box & region, const Index & tileSize);

  [[nodiscard]] Coordinate
  Count() const
  {
    return Volume(m_Counts);
  }

  /** In raster order. */
  [[nodiscard]] Box
  Tile(Coordinate number) const;

private:
  Box   m_Region;
  Index m_TileSize;
  Index m_Counts{};
};

using Task = std::function<void(Coordinate number)>;

/** Deals the numbers below `count` out to the workers. Each calls `start` once, for a task that owns its scratch.
 * Tiles go through ForEachTile. This serves other units of work, such as channels, matches or parts of one tile. */
void
Distribute(Workers & workers, Coordinate count, const std::function<Task()> & start);

/** The tile loop. Each thread makes its scratch with `make()`, and calls `run(scratch, tile, worker)` for the tiles
 * that it takes. `run` may report its progress to `worker`; what it has not reported is reported when it returns. */
template <typename TMake, typename TRun>
void
ForEachTile(const Box & region, const Index & tileSize, Workers & workers, const TMake & make, const TRun & run)
{
  const Tiling tiling(region, tileSize);

  // The tiles form as many runs as there are threads, and are dealt from each in turn. So threads fault in different
  // pages of the output, and each page is filled while it is still in the cache.
  const Coordinate runs = std::clamp<Coordinate>(tiling.Count(), 1, workers.Count());
  Distribute(workers, tiling.Count(), [&]() -> Task {
    return [&, scratch = std::make_shared<decltype(make())>(make())](Coordinate number) {
      const Coordinate turn = number % runs;
      const Box        tile =
        tiling.Tile(turn * (tiling.Count() / runs) + std::min(turn, tiling.Count() % runs) + number / runs);
      OneWorker worker(workers, Samples(tile) / Samples(region));
      run(*scratch, tile, worker);
      worker.Advance(1);
    };
  });
}

/** The same for work that needs no scratch. It calls `run(tile, worker)`. */
template <typename TRun>
void
ForEachTile(const Box & region, const Index & tileSize, Workers & workers, const TRun & run)
{
  ForEachTile(
    region,
    tileSize,
    workers,
    [] { return nullptr; },
    [&](std::nullptr_t, const Box & tile, Workers & worker) { run(tile, worker); });
}

/** The same for an executor that fills one component at a time, by `Run(source, tiles, component, progress)`.
 * On a whole tile, each of those calls spends `tileCycles`. */
template <typename TMake>
void
Execute(const Source &  source,
        const Targets & targets,
        const Index &   tileSize,
        double          tileCycles,
        Workers &       workers,
        const TMake &   make)
{
  ForEachTile(targets[0].box, tileSize, workers, make, [&](auto & executor, const Box & tile, Workers & worker) {
    ProgressReporter progress{ worker, tileCycles * static_cast<double>(targets[0].components) };
    for (Coordinate component = 0; component < targets[0].components; ++component)
    {
      executor.Run(source, Cropped(targets, tile), component, progress);
    }
  });
}

/** The tile size that ends soonest on so many threads, given the cycles that a tile of each size takes.
 * Widths are multiples of `widthStep`, and heights are whole bands unless they are less than one. */
Index
ChooseTileSize(const Index &                                regionSize,
               Coordinate                                   widthStep,
               unsigned                                     threads,
               const std::function<double(const Index &)> & cyclesOfTile);
} // namespace itk::fastfiltering
