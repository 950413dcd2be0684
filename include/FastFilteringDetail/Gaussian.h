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
struct Gaussian
{
  ImageBuffer               input;
  ImageBuffer               output;
  std::vector<double>       sigma;
  std::vector<double>       spacing;
  double                    tolerance;
  std::vector<unsigned int> order{}; // none for smoothing
  bool                      normalizeAcrossScale{ false };
  bool                      masked{ false };
};

FastFiltering_EXPORT PlannedStep
PlanGaussian(const ProcessObject & filter, const Gaussian & gaussian);
} // namespace itk::fastfiltering

#endif
