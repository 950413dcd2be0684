#pragma once

#include "Core/Kernel.h"
#include "Engine/Precision.h"

namespace itk::fastfiltering
{
/** Convolution by overlap-save. With `keepsSpectrum`, the operator keeps the kernel's spectrum from one run to the
 * next. Null if the results must be exact, and the kernel's integers are too large for that. */
OperatorPointer
PlanFourier(Kernel kernel, const Workload & workload, const Precision & precision, bool keepsSpectrum);
} // namespace itk::fastfiltering
