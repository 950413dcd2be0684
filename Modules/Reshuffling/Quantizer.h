#pragma once

#include "Core/Kernel.h"
#include "Engine/Rows.h"

namespace itk::fastfiltering
{
/** The kernel of at most `levels` distinct non-zero values that is nearest in the least-squares sense.
 * Zeros stay zero, and the sum is kept. */
Kernel
Quantize(const Kernel & kernel, std::size_t levels);

/** The most by which the results of two kernels on one window differ, for inputs in `range`. Some input attains it. */
double
ErrorBound(const Kernel & exact, const Kernel & approximate, const Range & range);
} // namespace itk::fastfiltering
