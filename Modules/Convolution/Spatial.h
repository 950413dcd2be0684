#pragma once

#include "Core/Kernel.h"
#include "Engine/Precision.h"
#include "Stencil/StencilGraph.h"

#include <optional>

namespace itk::fastfiltering
{
/** One sum of all taps. */
StencilGraph
DirectGraph(const Kernel & kernel);

/** One pass for each axis, if the kernel is an outer product within the precision's slack, with the same zeros. */
std::optional<StencilGraph>
SeparableGraph(const Kernel & kernel, const Precision & precision);

/** The faster of SeparableGraph and fused axis passes, which share the loads of distant planes. Null if the kernel is
 * not an outer product. */
OperatorPointer
PlanSeparable(const Kernel & kernel, const Workload & workload, const Precision & precision);
} // namespace itk::fastfiltering
