#pragma once

#include "Matching/Ranking.h"

/** Both searches give exactly what exhaustive search in double gives. A window that is not finite never matches. */
namespace itk::fastfiltering
{
/** The score that users see: the sum of squares, or the correlation with its true sign. */
inline double
ScoreOf(double cost, Metric metric)
{
  return metric == Metric::NormalizedCorrelation ? 0 - cost : cost;
}

struct PatternSearch : PatternRequest
{
  Kernel pattern; // in raster order, on a window that starts at 0
};

struct FoundMatches
{
  std::vector<Match> matches; // the best first
  CascadeCounts      counts;
  std::string        text;
};

void
VerifySearch(const PatternSearch & search, const Box & domain);

FoundMatches
FindPattern(const PatternSearch & search, const Source & image, Workers & workers);

/** Writes 1 in the windows of the matches, and 0 elsewhere. */
void
MarkMatches(const std::vector<Match> & matches, const Index & size, const View & mask);

struct BlockSearch : BlockRequest
{
  Box                                       domain;
  std::array<Grid::Point, MaximumDimension> steps; // the physical vector from a pixel to the next, along each axis

  /** The grid of the blocks that fit in the image, at least one along each axis. Refuses sizes beyond the limits. */
  [[nodiscard]] Grid
  Blocks() const;

  /** The pixels of these blocks. */
  [[nodiscard]] Box
  Pixels(const Box & blocks) const;
};

/** Writes each block's physical displacement and its score. Ties go to the shortest displacement, then to the first in
 * raster order. A block that is wholly outside `mask`, or has no match, gets zero and a score of NaN. Returns how many
 * windows had to be summed in double. */
Coordinate
MatchBlocks(const BlockSearch &           search,
            const Source &                fixed,
            const Source &                moving,
            const std::optional<Source> & mask,
            const View &                  displacements,
            const View &                  scores,
            Workers &                     workers);
} // namespace itk::fastfiltering
