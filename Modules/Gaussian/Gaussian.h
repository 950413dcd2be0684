#pragma once

#include "Engine/Map.h"

namespace itk::fastfiltering
{
/** Smooths or differentiates, directly on axes whose kernel is short and through a coarse grid on the others. There is
 * a target for each of the request's orders, and they share what passes they can. With a mask, the result is the
 * normalised convolution: the input within the mask, smoothed, over the smoothed mask. */
OperatorPointer
PlanGaussian(const GaussianRequest & request, const Workload & workload, const Box & domain);

/** A function of the derivatives of those orders at each pixel of a scalar image, with none of them stored. Where it
 * can, it smooths once and takes short differences of the result. Its work type is RealTypeFor(tolerance). */
OperatorPointer
MapGaussian(const GaussianRequest & request,
            const PixelFunction &   function,
            const Workload &        workload,
            const Box &             domain);

/** Float, unless the pixel types or the tolerance ask for double. */
SampleType
RealTypeFor(double tolerance, const Workload & workload);

/** Smooths with a sigma of half the factor on each axis, and keeps the middle of each block of that many pixels. */
OperatorPointer
PlanShrink(const std::vector<Coordinate> & factors, double tolerance, const Workload & workload);
} // namespace itk::fastfiltering
