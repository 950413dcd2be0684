#pragma once

#include "Convolution/Fourier.h"
#include "Engine/Kernel.h"
#include "Engine/Plan.h"

#include <optional>

namespace itk::fastfiltering
{
enum class Method : std::uint8_t
{
  Automatic,
  Direct,
  Separable,
  Reshuffled,
  FFT
};

struct ConvolutionPlan
{
  PlanPointer plan;
  Method      method;
  std::string text; // what was chosen, and why
};

/** The method asked for, or the one that is predicted to be the fastest. Refuses a method that cannot serve. */
ConvolutionPlan
PlanConvolution(const Kernel &                        kernel,
                const Workload &                      workload,
                Method                                method,
                const std::optional<FourierBackEnd> & back);
} // namespace itk::fastfiltering
