#pragma once

#include "Engine/Precision.h"
#include "Stencil/MinMax.h"
#include "Stencil/StencilGraph.h"

namespace itk::fastfiltering
{
/** Runs a graph tile by tile, in the fastest type that keeps the precision. */
OperatorPointer
PlanStencil(StencilGraph graph, const Workload & workload, const Precision & precision);

/** The same in a given type. Sums take a work type. Min and Max also take any other lane type, if the input and the
 * output have it too. Or takes bytes. */
OperatorPointer
PlanStencil(StencilGraph graph, const Workload & workload, SampleType type, Algebra algebra);
} // namespace itk::fastfiltering
