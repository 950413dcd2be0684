#pragma once

#include "Matching/Pattern.h"

namespace itk::fastfiltering
{
/** A window, and a lower bound on its distance from the pattern. */
struct Survivor
{
  double distance;
  Index  window;
};

/** The groups that meet a tile of windows. */
struct GroupBounds
{
  std::vector<float>   distances; // from the mean of the phases, in raster order
  double               least;
  std::optional<Index> guess; // the nearest window of the nearest group, if it is within reach
};

/** Rejects windows by their projections on Gray-code kernels.
 *
 * The first Walsh kernels span the functions that are constant on each cell of a grid. So the means of a window's cells
 * are its projection on them, and their standard deviations are the norms of what it misses. Both bound the window's
 * distance from the pattern from below. Here the grid is fixed to the image, and it is the pattern that slides:
 *
 *     +----+----+----+----+      The windows that hold the same cells are a group. Each of them cuts the pattern at
 *     | .--|----|----|--. |      another phase. The mean of the phases, with the radius that holds them all, rejects
 *     +-|--+----+----+--|-+      most groups whole. The windows of the rest are compared one by one.
 *     | |  |////|////|  | |
 *     +-|--+----+----+--|-+      Nothing is computed for every pixel but the cells themselves.
 *     | '--|----|----|--' |
 *     +----+----+----+----+
 */
class Screen
{
public:
  /** Reads the image. Returns null for a pattern that is too small to have cells. */
  static std::unique_ptr<Screen>
  Make(const Pattern & pattern, const Source & image, const Box & windows, Workers & workers);

  virtual ~Screen() = default;

  [[nodiscard]] virtual GroupBounds
  BoundGroups(const Box & tile, double reach) const = 0;

  /** No window that is further away costs as little as this. */
  [[nodiscard]] virtual double
  ReachOf(double cost) const = 0;

  /** The windows of the tile within reach, the nearest first. Returns nothing if finding them, and spending
   * `windowCycles` on each, would take more than `budget` cycles. */
  [[nodiscard]] virtual std::optional<std::vector<Survivor>>
  Survivors(const Box & tile, const GroupBounds & groups, double reach, double windowCycles, double budget) const = 0;
};
} // namespace itk::fastfiltering
