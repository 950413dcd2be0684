/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringMatching_h
#define itkFastFilteringMatching_h

#include "FastFilteringDetail/Bridge.h"
#include "itkGrayCodePatternMatchingImageFilterEnums.h"

/** Internal: the bridge to pattern and block matching. */
namespace itk::fastfiltering
{
struct PatternMatching : PatternRequest
{
  ImageBuffer                input;
  ImageBuffer                pattern;
  std::optional<ImageBuffer> patternMask;
};

struct Matches
{
  std::vector<IndexValueType> indices; // one after the other
  std::vector<double>         centres; // likewise, as continuous indices
  std::vector<double>         scores;
  std::string                 text;
};

/** Refuses bad parameters, and returns the first pixels of all windows. */
FastFiltering_EXPORT ImageIORegion
RegionOfWindows(const ProcessObject & filter, const PatternMatching & matching);

/** Without a mask to mark the matches in, it seeks none, and the scores may be those of some windows only. */
FastFiltering_EXPORT Matches
Run(ProcessObject &                    filter,
    const PatternMatching &            matching,
    const std::optional<ImageBuffer> & mask,
    const std::optional<ImageBuffer> & scores);

struct BlockMatching : BlockRequest
{
  Placement fixed; // in physical space
};

FastFiltering_EXPORT Placement
PlaceBlocks(const ProcessObject & filter, const BlockMatching & matching);

/** The pixels that these blocks hold. */
FastFiltering_EXPORT ImageIORegion
RegionOfBlocks(const BlockMatching & matching, const ImageIORegion & blocks);

/** The pixels that they are sought in. */
FastFiltering_EXPORT ImageIORegion
RegionSearched(const BlockMatching & matching, const ImageIORegion & blocks);

/** Returns how the search went, for people. */
FastFiltering_EXPORT std::string
                     Run(ProcessObject &                    filter,
                         const BlockMatching &              matching,
                         const ImageBuffer &                fixed,
                         const ImageBuffer &                moving,
                         const std::optional<ImageBuffer> & mask,
                         const ImageBuffer &                displacements,
                         const ImageBuffer &                scores);
                     } // namespace itk::fastfiltering

#endif
