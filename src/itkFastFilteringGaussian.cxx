/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#include "FastFilteringDetail/Gaussian.h"

#include "Gaussian/Gaussian.h"
#include "itkFastFilteringConversion.h"

namespace itk::fastfiltering
{
OperatorPointer
PlanGaussian(const ProcessObject &   filter,
             const GaussianRequest & request,
             const ImageBuffer &     input,
             const ImageBuffer &     output,
             BorderRule              border)
{
  return Guarded(filter,
                 [&] { return PlanGaussian(request, ToWorkload(input, output, { border }), ToBox(input.largest)); });
}
} // namespace itk::fastfiltering
