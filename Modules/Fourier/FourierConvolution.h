#pragma once

#include "Core/Kernel.h"
#include "Engine/Precision.h"
#include "Fourier/TransformSize.h"

namespace itk::fastfiltering
{
/** Convolution by overlap-save. Null if the results must be exact, and the kernel's integers are too large for that. */
OperatorPointer
PlanFourier(Kernel kernel, const Workload & workload, const Precision & precision, const FourierMemory & memory);
} // namespace itk::fastfiltering
