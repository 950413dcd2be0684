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
} // namespace itk::fastfiltering

#endif
