#pragma once

#include "Separable/AxisFilter.h"

namespace itk::fastfiltering
{
/** The weights of a B-spline centred on `place`. */
AxisFilter::Phase
Spline(unsigned degree, double place);

AxisFilter::Phase
Convolved(const AxisFilter::Phase & a, const AxisFilter::Phase & b);
} // namespace itk::fastfiltering
