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

/** Internal: the bridge to morphology and the median. */
namespace itk::fastfiltering
{
/** The ways in which a filter may have been given its structuring element. */
struct GivenElement
{
  std::vector<SizeValueType> kernelRadius;
  std::vector<uint8_t>       kernel; // 0 or 1, in raster order
  bool                       kernelIsDefault;
  std::optional<double>      physicalRadius;
  std::vector<double>        spacing;
};

/** Refuses the radius of a box that has too many pixels. */
FastFiltering_EXPORT void
VerifyRadius(const ProcessObject & filter, const std::vector<SizeValueType> & radius);

/** The non-zero pixels of an image in raster order, with a zero appended on each axis of even length. */
FastFiltering_EXPORT std::vector<uint8_t>
                     ReadElement(const ProcessObject & filter, const ImageBuffer & image);

FastFiltering_EXPORT OperatorPointer
PlanMorphology(const ProcessObject &              filter,
               const MorphologyRequest &          request,
               const GivenElement &               element,
               const std::optional<ImageBuffer> & heights,
               const ImageBuffer &                input,
               const ImageBuffer &                output);

FastFiltering_EXPORT OperatorPointer
PlanBinaryMorphology(const ProcessObject & filter,
                     const BinaryRequest & request,
                     const GivenElement &  element,
                     const ImageBuffer &   input,
                     const ImageBuffer &   output);

FastFiltering_EXPORT OperatorPointer
PlanMedian(const ProcessObject & filter,
           double                rank,
           BorderRule            border,
           const GivenElement &  element,
           const ImageBuffer &   input,
           const ImageBuffer &   output);
} // namespace itk::fastfiltering

#endif
