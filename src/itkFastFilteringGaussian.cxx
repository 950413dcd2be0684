/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#include "FastFilteringDetail/Gaussian.h"

#include "Core/Text.h"
#include "Gaussian/Gaussian.h"
#include "itkFastFilteringConversion.h"

namespace itk::fastfiltering
{
namespace
{
GaussianAxis
InPixels(const Gaussian & gaussian, std::size_t axis)
{
  const double       sigma = gaussian.sigma[axis];
  const double       spacing = gaussian.spacing[axis];
  const unsigned int order = gaussian.order.empty() ? 0 : gaussian.order[axis];
  if (!(sigma >= 0 && sigma / spacing <= LargestSigma))
  {
    Refuse("Sigma is ", sigma, " on axis ", axis, "; it must be from 0 to ", LargestSigma * spacing, '.');
  }
  if (order > 2)
  {
    Refuse("Order is ", order, " on axis ", axis, "; it must be 0, 1 or 2.");
  }
  return { sigma / spacing, order, std::pow((gaussian.normalizeAcrossScale ? sigma : 1) / spacing, order) };
}
} // namespace

PlannedStep
PlanGaussian(const ProcessObject & filter, const Gaussian & gaussian)
{
  return Guarded(filter, [&] {
    GaussianRequest request{
      {}, gaussian.tolerance, ToWorkload(gaussian.input, gaussian.output), ToBox(gaussian.input.largest)
    };
    for (std::size_t axis = 0; axis < gaussian.sigma.size(); ++axis)
    {
      request.axes.at(axis) = InPixels(gaussian, axis);
    }
    const auto [step, text] = PlanGaussian(request);
    return PlannedStep{ gaussian.masked ? WithinMask(step, request.workload) : step, text };
  });
}
} // namespace itk::fastfiltering
