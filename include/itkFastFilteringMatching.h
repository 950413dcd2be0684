/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringMatching_h
#define itkFastFilteringMatching_h

#include "itkFastFilteringBridge.h"
#include "itkGrayCodePatternMatchingImageFilterEnums.h"

/** Internal: the bridge to pattern and block matching. */
namespace itk::fastfiltering
{
struct PatternMatching
{
  ImageBuffer                                     input;
  ImageBuffer                                     pattern;
  GrayCodePatternMatchingImageFilterEnums::Metric metric;
  SizeValueType                                   count;
  std::optional<double>                           threshold;
  double                                          separation;
  std::vector<double>                             spacing;
};

struct Matches
{
  std::vector<IndexValueType> indices; // one after the other
  std::vector<double>         scores;
  std::string                 text;
};

FastFiltering_EXPORT void
Verify(const ProcessObject & filter, const PatternMatching & matching);

FastFiltering_EXPORT Matches
Run(ProcessObject & filter, const PatternMatching & matching, const ImageBuffer & mask);

struct BlockMatching
{
  Placement                                       fixed; // in physical space
  GrayCodePatternMatchingImageFilterEnums::Metric metric;
  std::vector<SizeValueType>                      size;
  std::vector<SizeValueType>                      stride;
  std::vector<SizeValueType>                      radius;
};

FastFiltering_EXPORT Placement
PlaceBlocks(const ProcessObject & filter, const BlockMatching & matching);

/** The pixels that these blocks hold, or with `searched`, that they are sought in. */
FastFiltering_EXPORT ImageIORegion
RegionRead(const BlockMatching & matching, const ImageIORegion & blocks, bool searched);

FastFiltering_EXPORT void
Run(ProcessObject &                    filter,
    const BlockMatching &              matching,
    const ImageBuffer &                fixed,
    const ImageBuffer &                moving,
    const std::optional<ImageBuffer> & mask,
    const ImageBuffer &                displacements,
    const ImageBuffer &                scores);
} // namespace itk::fastfiltering

#endif
