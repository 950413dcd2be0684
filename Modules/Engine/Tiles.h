#pragma once

#include "Core/View.h"
#include "Engine/Workers.h"

#include <functional>
#include <memory>

namespace itk::fastfiltering
{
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

  /** Tiles are numbered with the last axis fastest, so that threads fault in different pages of the output. */
  [[nodiscard]] Box
  Tile(Coordinate number) const;

private:
  Box   m_Region;
  Index m_TileSize;
  Index m_Counts{};
};

using Task = std::function<void(Coordinate number)>;

/** Deals the numbers below `count` out to the workers. Each calls `start` once, for a task that owns its scratch. */
void
Distribute(Workers & workers, Coordinate count, const std::function<Task()> & start);

/** The traversal by tiles. Each thread makes one processor with `make`, which owns its scratch, and calls its
 * `Run(source, tile, component, progress)`. A whole tile spends `tileCycles` on the progress for each component. */
template <typename TFactory>
void
ForEachTile(const Source &   source,
            const View &     target,
            const Index &    tileSize,
            double           tileCycles,
            Workers &        workers,
            const TFactory & make)
{
  const Tiling tiling(target.box, tileSize);
  const double totalCycles = tileCycles * static_cast<double>(tiling.Count() * target.components);
  Distribute(workers, tiling.Count(), [&]() -> Task {
    const auto processor = std::make_shared<decltype(make())>(make());
    return [&, processor, progress = ProgressReporter(workers, totalCycles)](Coordinate number) mutable {
      for (Coordinate component = 0; component < target.components; ++component)
      {
        processor->Run(source, target.Cropped(tiling.Tile(number)), component, progress);
      }
    };
  });
}

/** The tile size that ends soonest on so many threads, given the cycles that a tile of each size takes.
 * Widths are multiples of `widthStep`. */
Index
ChooseTileSize(const Index &                                regionSize,
               Coordinate                                   widthStep,
               unsigned                                     threads,
               const std::function<double(const Index &)> & cyclesOfTile);
} // namespace itk::fastfiltering
