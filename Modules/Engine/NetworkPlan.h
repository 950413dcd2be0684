#pragma once

#include "Engine/Network.h"
#include "Engine/Plan.h"
#include "Engine/Precision.h"

namespace itk::fastfiltering
{
/** The plan that sweeps a network over tiles, in the fastest work type that is accurate enough. */
PlanPointer
PlanNetwork(Network network, const Workload & workload, const Precision & precision);
} // namespace itk::fastfiltering
