#pragma once

#include "Engine/Plan.h"

namespace itk::fastfiltering
{
/** Runs `fast`, whose terms cancel where its kernel is zero, but `safe` on the tiles with a NaN, an infinity or a spike
 * in reach. Both read within `window`, and agree to rounding. */
PlanPointer
WithOutlierFallback(PlanPointer fast, PlanPointer safe, const Box & window);
} // namespace itk::fastfiltering
