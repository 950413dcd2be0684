#pragma once

#include "Core/Kernel.h"
#include "Engine/Operator.h"
#include "Fourier/TransformSize.h"

namespace itk::fastfiltering
{
/** All that the choice of an operator depends on. */
struct ConvolutionRequest
{
  Kernel        kernel;
  Workload      workload;
  Method        method;
  double        tolerance = 0; // of the kernel, relative to its norm
  FourierMemory memory{};
  double        runs = 1; // that the plan will serve

  bool
  operator==(const ConvolutionRequest & other) const;
};

struct ConvolutionPlan
{
  OperatorPointer plan; // Its description is a table of what was chosen, and why.
  Method          method;
  std::string     candidate; // the name of the winner, as one method may have several
  Kernel          effective; // the kernel that is really applied, on the given kernel's window
  double          error;
};

/** The method asked for, or the one that is predicted to be the fastest within the tolerance. Refuses a method that
 * cannot serve. */
ConvolutionPlan
PlanConvolution(const ConvolutionRequest & request);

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
