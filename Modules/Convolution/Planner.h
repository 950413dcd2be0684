#pragma once

#include "Core/Kernel.h"
#include "Engine/Plan.h"
#include "Fourier/Fourier.h"

#include <optional>

namespace itk::fastfiltering
{
enum class Method : std::uint8_t
{
  Automatic,
  Direct,
  Separable,
  Reshuffled,
  FFT,
  Hierarchical
};

/** All that a plan depends on. */
struct ConvolutionRequest
{
  Kernel                        kernel;
  Workload                      workload;
  Method                        method;
  std::optional<FourierBackEnd> back;
  double                        tolerance = 0; // of the kernel, relative to its norm

  bool
  operator==(const ConvolutionRequest & other) const;
};

struct ConvolutionPlan
{
  PlanPointer plan;
  Method      method;
  Kernel      effective; // what the plan convolves with, on the given kernel's window
  double      error;
  std::string text; // what was chosen, and why
};

/** The method asked for, or the one that is predicted to be the fastest within the tolerance. Refuses a method that
 * cannot serve. */
ConvolutionPlan
PlanConvolution(const ConvolutionRequest & request);
} // namespace itk::fastfiltering
