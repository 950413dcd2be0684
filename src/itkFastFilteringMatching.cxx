/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#include "FastFilteringDetail/Matching.h"

#include "Core/PlanTable.h"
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
/** In raster order. The search says which values it refuses. */
Kernel
ReadValues(const ImageBuffer & image, const char * name)
{
  const Box    window{ {}, ConvolutionWindow(ToBox(image.largest).size, name).size };
  const Source source = ToSource(image, name);
  return { window, ReadSamples(source, source.view.box) };
}

PatternSearch
ToSearch(const PatternMatching & matching)
{
  PatternSearch search{ matching, ReadValues(matching.pattern, "PatternImage") };
  if (matching.patternMask)
  {
    if (const Index size = ToBox(matching.patternMask->largest).size; size != search.pattern.window.size)
    {
      Refuse("PatternMaskImage has size ",
             SizeText(size),
             "; it must have that of PatternImage, ",
             SizeText(search.pattern.window.size),
             '.');
    }
    search.mask = ReadValues(*matching.patternMask, "PatternMaskImage").weights;
  }
  return search;
}

BlockSearch
ToSearch(const BlockMatching & matching)
{
  return { matching, ToBox(matching.fixed.region), ToAxes(matching.fixed) };
}
} // namespace

ImageIORegion
RegionOfWindows(const ProcessObject & filter, const PatternMatching & matching)
{
  return Guarded(filter, [&] {
    const PatternSearch search = ToSearch(matching);
    const Box           domain = ToBox(matching.input.largest);
    VerifySearch(search, domain);
    return ToRegion(Erode(domain, search.pattern.window), matching.input.largest.GetImageDimension());
  });
}

Matches
Run(ProcessObject &                    filter,
    const PatternMatching &            matching,
    const std::optional<ImageBuffer> & mask,
    const std::optional<ImageBuffer> & scores)
{
  Matches matches;
  RunJob(filter, [&](Workers & workers) {
    const PatternSearch search = ToSearch(matching);
    const Index &       size = search.pattern.window.size;
    const Source        input = ToSource(matching.input);
    const auto          target = scores ? std::optional(ToTarget(*scores)) : std::nullopt;
    const FoundMatches  found =
      mask ? FindPattern(search, input, workers, target) : ScoreWindows(search, input, target.value(), workers);
    mask ? MarkMatches(found.matches, size, ToTarget(*mask), workers) : void();
    matches.text = AlignedRows(found.text);
    for (std::size_t i = 0; i < found.matches.size(); ++i)
    {
      const Index & window = found.matches[i].window;
      for (unsigned axis = 0; axis < matching.input.largest.GetImageDimension(); ++axis)
      {
        const double offset = search.isSubpixel ? found.offsets[i][axis] : 0;
        matches.indices.push_back(window[axis]);
        matches.centres.push_back(static_cast<double>(window[axis]) + static_cast<double>(size[axis] - 1) / 2 + offset);
      }
      matches.scores.push_back(ScoreOf(found.matches[i].cost, search.metric));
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
  return ToRegion(search.domain.Clamp(search.Searched(ToBox(blocks))), search.dimension);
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
  BlockCounts counts{};
  RunJob(filter, [&](Workers & workers) {
    counts = MatchBlocks(ToSearch(matching),
                         ToSource(fixed, "FixedImage"),
                         ToSource(moving, "MovingImage"),
                         mask ? std::optional(ToSource(*mask, "MaskImage")) : std::nullopt,
                         ToTarget(displacements),
                         ToTarget(scores),
                         workers);
  });
  return AlignedRows(
    PlanRow("Method",
            counts.sharedDifferences ? "all blocks share their sums of differences"
                                     : "each block is sought as a pattern") +
    PlanRow("Blocks", displacements.requested.GetNumberOfPixels(), "; a longer BlockStride gives fewer") +
    PlanRow("Shifts", Volume(Pad({}, matching.radius).size), " for each block; a smaller SearchRadius gives fewer") +
    PlanRow("Scored exactly", counts.exact));
}
} // namespace itk::fastfiltering
