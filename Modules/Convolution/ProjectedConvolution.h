#pragma once

#include "Convolution/Planner.h"

namespace itk::fastfiltering
{
struct ProjectedConvolution
{
  OperatorPointer plan;
  std::size_t     count; // of the projections that are kept
  double          error;
};

/** Convolves with the kernel's `count` strongest projections on the Walsh kernels. A count of 0 keeps as many as the
 * request's tolerance needs. */
ProjectedConvolution
PlanProjection(const ConvolutionRequest & request, std::size_t count);
} // namespace itk::fastfiltering
