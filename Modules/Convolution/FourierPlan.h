#pragma once

#include "Convolution/Fourier.h"
#include "Engine/Kernel.h"
#include "Engine/Precision.h"

namespace itk::fastfiltering
{
/** Overlap-save on tiles whose size is bounded by the kernel's. */
PlanPointer
PlanFourier(Kernel kernel, const Workload & workload, const Precision & precision, const FourierBackEnd & back);
} // namespace itk::fastfiltering
