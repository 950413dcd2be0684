#pragma once

#include "Engine/Operator.h"

namespace itk::fastfiltering
{
/** Smooths or differentiates, directly on axes whose kernel is short and through a coarse grid on the others. There is
 * a target for each of the request's orders, and they share what passes they can. With a mask, the result is the
 * normalised convolution: the input within the mask, smoothed, over the smoothed mask. */
OperatorPointer
PlanGaussian(const GaussianRequest & request, const Workload & workload, const Box & domain);

/** Smooths with a sigma of half the factor on each axis, and keeps the middle of each block of that many pixels. */
OperatorPointer
PlanShrink(const std::vector<Coordinate> & factors, double tolerance, const Workload & workload);
} // namespace itk::fastfiltering
