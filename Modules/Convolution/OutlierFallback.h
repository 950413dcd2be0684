#pragma once

#include "Engine/Operator.h"

namespace itk::fastfiltering
{
/** Runs `fast`, whose terms cancel where its kernel is zero, but `safe` on the tiles with a NaN, an infinity or a spike
 * in reach. Both read within `window`, and agree to rounding. */
OperatorPointer
WithOutlierFallback(OperatorPointer fast, OperatorPointer safe, const Box & window, const Workload & workload);
} // namespace itk::fastfiltering
