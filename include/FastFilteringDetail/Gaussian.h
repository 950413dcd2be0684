/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringGaussian_h
#define itkFastFilteringGaussian_h

#include "FastFilteringDetail/Bridge.h"

/** Internal: the bridge to the Gaussian algorithms. */
namespace itk::fastfiltering
{
FastFiltering_EXPORT OperatorPointer
PlanGaussian(const ProcessObject &   filter,
             const GaussianRequest & request,
             const ImageBuffer &     input,
             const ImageBuffer &     output,
             BorderRule              border);

/** `direction` turns a gradient, and is given row by row; it may be empty. */
FastFiltering_EXPORT OperatorPointer
PlanDerivative(const ProcessObject &                    filter,
               Derivative                               kind,
               const GaussianRequest &                  request,
               const std::vector<std::vector<double>> & direction,
               const ImageBuffer &                      input,
               const ImageBuffer &                      output,
               BorderRule                               border);

template <typename TFilter>
OperatorPointer
PlanDerivative(const TFilter &                          filter,
               Derivative                               kind,
               const GaussianRequest &                  request,
               const std::vector<std::vector<double>> & direction = {})
{
  return PlanDerivative(
    filter, kind, request, direction, BufferOf(*filter.GetInput()), BufferOf(*filter.GetOutput()), filter.GetBorder());
}

FastFiltering_EXPORT OperatorPointer
PlanObjectness(const ProcessObject &     filter,
               const ScaleSpaceRequest & space,
               const ObjectnessRequest & request,
               const ImageBuffer &       input,
               const ImageBuffer &       output,
               BorderRule                border);

FastFiltering_EXPORT OperatorPointer
PlanFeatures(const ProcessObject &            filter,
             const ScaleSpaceRequest &        space,
             const std::vector<std::string> & features,
             const ImageBuffer &              input,
             const ImageBuffer &              output,
             BorderRule                       border);

/** One for each component of the output. */
FastFiltering_EXPORT std::vector<std::string>
FeatureNames(const ProcessObject & filter, const ScaleSpaceRequest & space, const std::vector<std::string> & features);

/** Refuses a requested region that could not fit in memory. */
FastFiltering_EXPORT void
VerifyFeaturesFit(const ProcessObject & filter, const ImageBuffer & output);
} // namespace itk::fastfiltering

#endif
