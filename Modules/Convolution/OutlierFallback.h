#pragma once

#include "Engine/Operator.h"

namespace itk::fastfiltering
{
/** Runs `fast`, except on tiles that read a NaN, an infinity or a spike, where it runs `safe`. The zero weights of
 * `fast` come from terms that cancel, so it would spread such values. Both read within `window`, and agree to
 * rounding. */
OperatorPointer
WithOutlierFallback(OperatorPointer fast, OperatorPointer safe, const Box & window, const Workload & workload);
} // namespace itk::fastfiltering
