#pragma once

#include "Engine/Operator.h"
#include "Stencil/StencilGraph.h"

namespace itk::fastfiltering
{
/** The taps of a sparse correlation. The terms' sources are ignored. */
using Stencil = std::vector<Term>;

/** Weights at `first`, `first + along`, and so on. */
Stencil
LineStencil(const Index & first, const Index & along, const std::vector<double> & weights);

/** The stencils in turn, fused into one pass. Outputs must lie within `domain`, which is the input's. */
OperatorPointer
PlanStencils(const std::vector<Stencil> & stencils, const Box & domain, const Workload & workload);
} // namespace itk::fastfiltering
