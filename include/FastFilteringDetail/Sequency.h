/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringSequency_h
#define itkFastFilteringSequency_h

#include "FastFilteringDetail/Bridge.h"
#include "itkHadamardHaarTransformImageFilterEnums.h"

/** Internal: the bridge to the Hadamard-Haar transforms and the sequency filters. */
namespace itk::fastfiltering
{
struct TransformFamily
{
  ImageBuffer                                      input;
  ImageBuffer                                      output;
  std::vector<SizeValueType>                       blockSize;
  HadamardHaarTransformImageFilterEnums::Transform transform;
  std::vector<std::vector<int>>                    lastStages; // by axis
  std::vector<std::vector<int>>                    bitPermutation;
};

struct Coefficients
{
  HadamardHaarTransformImageFilterEnums::Ordering      ordering;
  HadamardHaarTransformImageFilterEnums::Normalization normalization;
  bool                                                 inverse;
};

struct PlannedTransform
{
  OperatorPointer plan;
  ImageIORegion   region; // of the output
};

/** An inverse is cropped to `outputSize` on the axes where that is not 0. */
FastFiltering_EXPORT PlannedTransform
PlanTransform(const ProcessObject &              filter,
              const TransformFamily &            family,
              const Coefficients &               coefficients,
              const std::vector<SizeValueType> & outputSize);

/** Refuses an input whose coefficients an integer output could not hold exactly. */
FastFiltering_EXPORT void
VerifyExact(const ProcessObject & filter, const TransformFamily & family);

struct DyadicFilter
{
  std::optional<DyadicSequencyImageFilterEnums::Preset> preset;
  std::vector<std::vector<double>>                      bandGains; // by axis
};

FastFiltering_EXPORT OperatorPointer
PlanDyadic(const ProcessObject & filter, const TransformFamily & family, const DyadicFilter & dyadic);

/** At each sequency along an axis. */
FastFiltering_EXPORT std::vector<double>
                     DyadicGains(const ProcessObject &   filter,
                                 const TransformFamily & family,
                                 const DyadicFilter &    dyadic,
                                 unsigned int            axis);

FastFiltering_EXPORT OperatorPointer
PlanSequency(const ProcessObject & filter,
             const ImageBuffer &   gains,
             const ImageBuffer &   input,
             const ImageBuffer &   output);
} // namespace itk::fastfiltering

#endif
