#pragma once

#include "Core/Box.h"
#include "Engine/Workers.h"

#include <vector>

namespace itk::fastfiltering
{
/** The place, counted from 0, that a rank from 0 to 1 has among so many sorted values. The median of an even count is
 * the greater of the middle two. */
inline Coordinate
PlaceOfRank(double rank, Coordinate count)
{
  constexpr double rounding = 1 + 1e-12; // so that the rank k / count gives k
  return std::min(static_cast<Coordinate>(rank * rounding * static_cast<double>(count)), count - 1);
}

/** A tile and its halo as sort keys, with no gaps between the rows. There is room for a vector after the last. */
template <typename K>
struct KeyBrick
{
  K *                     keys = nullptr;
  Coordinate              count = 0;
  Index                   strides{};
  Index                   tileSize{};
  std::vector<Coordinate> offsets; // of the window's pixels from its corner, ascending
  bool                    hasNaNs = false;
};

/** Takes the results for some rows of a tile, which lie as far apart as those of the brick. `first` is counted from the
 * tile's start. It may overwrite the results, which are aligned, and a vector after them. */
template <typename K>
using RowSink = std::function<void(const Index & first, Coordinate rows, K * results)>;
} // namespace itk::fastfiltering
