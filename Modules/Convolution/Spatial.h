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

/** Runs that graph, or fused axis passes where those are faster because they share the loads of far planes. Null if the
 * kernel is no outer product. */
OperatorPointer
PlanSeparable(const Kernel & kernel, const Workload & workload, const Precision & precision);
} // namespace itk::fastfiltering
