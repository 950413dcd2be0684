#pragma once

#include "Convolution/Planner.h"

namespace itk::fastfiltering
{
/** Richardson-Lucy deconvolution, with the request's kernel for the point spread function. `proceeds` is called with
 * the number of each iteration before it starts, and ends them all by returning false. Refuses a kernel that is
 * negative anywhere, or zero everywhere. */
OperatorPointer
PlanRichardsonLucy(ConvolutionRequest request, unsigned iterations, std::function<bool(unsigned)> proceeds);
} // namespace itk::fastfiltering
