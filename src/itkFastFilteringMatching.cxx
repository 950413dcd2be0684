/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#include "FastFilteringDetail/Matching.h"

#include "Core/Text.h"
#include "itkFastFilteringConversion.h"
#include "itkFastFilteringWorkers.h"
#include "Matching/Matching.h"

namespace itk
{
std::ostream &
operator<<(std::ostream & out, GrayCodePatternMatchingImageFilterEnums::Metric value)
{
  return fastfiltering::PrintEnumerator(out,
                                        "itk::GrayCodePatternMatchingImageFilterEnums::Metric",
                                        { "SquaredDifference", "ZeroMeanSquaredDifference", "NormalizedCorrelation" },
                                        static_cast<unsigned int>(value));
}
} // namespace itk

namespace itk::fastfiltering
{

namespace
{
PatternSearch
ToSearch(const PatternMatching & matching)
{
  return { matching, ReadTable(matching.pattern, "PatternImage") };
}

BlockSearch
ToSearch(const BlockMatching & matching)
{
  return { matching, ToBox(matching.fixed.region), ToAxes(matching.fixed) };
}
} // namespace

void
Verify(const ProcessObject & filter, const PatternMatching & matching)
{
  Guarded(filter, [&] { VerifySearch(ToSearch(matching), ToBox(matching.input.largest)); });
}

Matches
Run(ProcessObject & filter, const PatternMatching & matching, const ImageBuffer & mask)
{
  Matches matches;
  RunJob(filter, [&](Workers & workers) {
    const PatternSearch search = ToSearch(matching);
    const FoundMatches  found = FindPattern(search, ToSource(matching.input), workers);
    MarkMatches(found.matches, search.pattern.window.size, ToTarget(mask));
    matches.text = found.text;
    for (const Match & match : found.matches)
    {
      matches.indices.insert(
        matches.indices.end(), match.window.begin(), match.window.begin() + matching.input.largest.GetImageDimension());
      matches.scores.push_back(ScoreOf(match.cost, search.metric));
    }
  });
  return matches;
}

Placement
PlaceBlocks(const ProcessObject & filter, const BlockMatching & matching)
{
  return Guarded(filter, [&] {
    if (matching.fixed.region.GetNumberOfPixels() == 0)
    {
      Refuse("Input has ", RegionText(matching.fixed.region), "; it must have at least one pixel.");
    }
    VerifyIndices(matching.fixed.region);
    const BlockSearch search = ToSearch(matching);
    return ToPlacement(search.Blocks(), search.dimension);
  });
}

ImageIORegion
RegionOfBlocks(const BlockMatching & matching, const ImageIORegion & blocks)
{
  const BlockSearch search = ToSearch(matching);
  return ToRegion(search.domain.Clamp(search.Pixels(ToBox(blocks))), search.dimension);
}

ImageIORegion
RegionSearched(const BlockMatching & matching, const ImageIORegion & blocks)
{
  const BlockSearch search = ToSearch(matching);
  return ToRegion(search.domain.Clamp(Pad(search.Pixels(ToBox(blocks)), search.radius)), search.dimension);
}

std::string
Run(ProcessObject &                    filter,
    const BlockMatching &              matching,
    const ImageBuffer &                fixed,
    const ImageBuffer &                moving,
    const std::optional<ImageBuffer> & mask,
    const ImageBuffer &                displacements,
    const ImageBuffer &                scores)
{
  Coordinate exact = 0;
  RunJob(filter, [&](Workers & workers) {
    exact = MatchBlocks(ToSearch(matching),
                        ToSource(fixed, "FixedImage"),
                        ToSource(moving, "MovingImage"),
                        mask ? std::optional(ToSource(*mask, "MaskImage")) : std::nullopt,
                        ToTarget(displacements),
                        ToTarget(scores),
                        workers);
  });
  return Text(displacements.requested.GetNumberOfPixels(),
              " blocks, with ",
              Volume(Pad({}, matching.radius).size),
              " windows each. Of those, ",
              exact,
              " in all were summed in double; projections rejected the rest.");
}
} // namespace itk::fastfiltering
