/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringMorphology_h
#define itkFastFilteringMorphology_h

#include "FastFilteringDetail/Bridge.h"

/** Internal: the bridge to the morphology algorithms. */
namespace itk::fastfiltering
{
struct MorphologyOperation
{
  enum class Kind : uint8_t
  {
    Dilate,
    Erode,
    Opening,
    Closing
  };

  Kind                       kind;
  std::optional<long double> boundary; // none where the outside counts for nothing
  bool                       safeBorder;
};

/** The settings and images of a morphology filter. The output need not be allocated. */
struct Morphology
{
  ImageBuffer                input;
  ImageBuffer                output;
  MorphologyOperation        operation;
  std::vector<SizeValueType> kernelRadius;
  std::vector<uint8_t>       kernel; // 0 or 1, in raster order
  bool                       kernelIsDefault;
  std::optional<double>      physicalRadius;
  std::vector<double>        spacing;
  std::optional<ImageBuffer> heights;
};

struct PlannedMorphology
{
  PlanPointer   plan;
  std::string   text;
  ImageIORegion window; // the offsets from an output pixel that are read
};

/** Refuses the radius of a box that has too many pixels. */
FastFiltering_EXPORT void
VerifyRadius(const ProcessObject & filter, const std::vector<SizeValueType> & radius);

/** The non-zero pixels of an image in raster order, with a zero appended on each axis of even length. */
FastFiltering_EXPORT std::vector<uint8_t>
                     ReadElement(const ProcessObject & filter, const ImageBuffer & image);

FastFiltering_EXPORT PlannedMorphology
PlanMorphology(const ProcessObject & filter, const Morphology & morphology);

FastFiltering_EXPORT ImageIORegion
RegionRead(const PlannedMorphology & planned, const ImageBuffer & input, const ImageBuffer & output);
} // namespace itk::fastfiltering

#endif
