#pragma once

#include "Core/Kernel.h"
#include "Engine/Precision.h"
#include "Fourier/Fourier.h"

namespace itk::fastfiltering
{
/** Overlap-save on tiles whose size is bounded by the kernel's. */
OperatorPointer
PlanFourier(Kernel kernel, const Workload & workload, const Precision & precision, const FourierBackEnd & back);
} // namespace itk::fastfiltering
