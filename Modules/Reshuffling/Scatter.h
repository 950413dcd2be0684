#pragma once

#include "Engine/Operator.h"
#include "Engine/Precision.h"
#include "Reshuffling/Links.h"

namespace itk::fastfiltering
{
/** Single input access: multiplies each input once by each distinct weight, and adds the product at that weight's
 * links. Porikli, Eq. 2. */
OperatorPointer
PlanScatter(LinkTable table, const Workload & workload, const Precision & precision);
} // namespace itk::fastfiltering
