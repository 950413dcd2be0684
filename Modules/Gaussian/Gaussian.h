#pragma once

#include "Engine/Step.h"
#include "Separable/AxisFilter.h"

namespace itk::fastfiltering
{
constexpr double LargestSigma = 1e9; // pixels

struct GaussianAxis
{
  double   sigma = 0; // pixels
  unsigned order = 0;
  double   gain = 1;
};

struct GaussianRequest
{
  std::array<GaussianAxis, MaximumDimension> axes;
  double                                     tolerance; // of the impulse response, over its peak
  Workload                                   workload;
  Box                                        domain;
};

/** The weights of a correlation with a Gaussian or its derivative, centred on `taps` samples.
 *
 * They give the exact derivative of a polynomial of that order. From a sigma of one pixel up they are those of the
 * sampled function, and as sigma falls to 0 they become central differences. */
std::vector<double>
SampledGaussian(double sigma, unsigned order, Coordinate taps);

/** Smooths or differentiates, directly on axes whose kernel is short and through a coarse grid on the others. */
DescribedStep
PlanGaussian(const GaussianRequest & request);

/** Normalised convolution: `smooth` of the input within the source's mask, over `smooth` of the mask. */
StepPointer
WithinMask(const StepPointer & smooth, const Workload & workload);

/** Smooths with a sigma of half the factor on each axis, and keeps the middle of each block of that many pixels. */
StepPointer
PlanShrink(const std::vector<Coordinate> & factors, double tolerance, const Workload & workload);
} // namespace itk::fastfiltering
