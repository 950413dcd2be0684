#pragma once

#include "Matching/RejectionCascade.h"
#include "Matching/Separation.h"

/** Both searches give exactly what exhaustive search in double gives. A window that is not finite never matches. */
namespace itk::fastfiltering
{
struct PatternSearch : PatternRequest
{
  Kernel              pattern; // in raster order, on a window that starts at 0
  std::vector<double> mask{};  // in the same order, or empty
};

struct FoundMatches
{
  std::vector<Match>       matches; // the best first
  std::vector<Grid::Point> offsets; // from their windows, in pixels; none unless they are sought between the pixels
  CascadeCounts            counts;
  std::string              text;
};

void
VerifySearch(const PatternSearch & search, const Box & domain);

/** It also writes the score of every window, if there is a target for them. */
FoundMatches
FindPattern(const PatternSearch &       search,
            const Source &              image,
            Workers &                   workers,
            const std::optional<View> & scores = {});

/** Writes the scores of any part of the windows, and seeks no matches. */
FoundMatches
ScoreWindows(const PatternSearch & search, const Source & image, const View & scores, Workers & workers);

/** Writes 1 in the windows of the matches, and 0 elsewhere. */
void
MarkMatches(const std::vector<Match> & matches, const Index & size, const View & mask, Workers & workers);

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

  /** The pixels of the moving image that are read for them. */
  [[nodiscard]] Box
  Searched(const Box & blocks) const;

  /** The physical vector of a displacement in pixels. */
  [[nodiscard]] Grid::Point
  ToPhysical(const Grid::Point & pixels) const;

  /** Of two displacements that match equally well, the one with the lesser key wins. */
  [[nodiscard]] std::pair<float, Index>
  TieKey(Index displacement) const;
};

struct BlockCounts
{
  bool       sharedDifferences; // Otherwise each block was sought as a pattern.
  Coordinate exact;             // sums in double
};

/** Writes each block's physical displacement and its score. Ties go to the shortest displacement, then to the first in
 * raster order. A block that is wholly outside `mask`, or has no match, gets zero and a score of NaN. */
BlockCounts
MatchBlocks(const BlockSearch &           search,
            const Source &                fixed,
            const Source &                moving,
            const std::optional<Source> & mask,
            const View &                  displacements,
            const View &                  scores,
            Workers &                     workers);
} // namespace itk::fastfiltering
