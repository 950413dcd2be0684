#pragma once

#include "Engine/Precision.h"
#include "Stencil/MinMax.h"
#include "Stencil/StencilGraph.h"

namespace itk::fastfiltering
{
/** Runs a graph tile by tile, in the fastest type that keeps the precision. */
PlanPointer
PlanStencil(StencilGraph graph, const Workload & workload, const Precision & precision);

/** The same in a given type, for an output of this size. Sums take a work type. MinMax also take any other lane
 * type, if the input and the output have it too. */
PlanPointer
PlanStencil(StencilGraph graph, const Index & size, SampleType type, Algebra algebra);
} // namespace itk::fastfiltering
