#pragma once

#include "Hierarchical/Hierarchy.h"

namespace itk::fastfiltering
{
/** Has a target for each level, the finest first. The last level of a Laplacian pyramid is the Gaussian one. */
OperatorPointer
PlanPyramid(const Hierarchy & hierarchy, unsigned levels, bool laplacian);

/** Has a source for each level of a Laplacian pyramid. It expands each and adds the next finer one, tile by tile. */
OperatorPointer
PlanReconstruction(const Hierarchy & hierarchy, unsigned levels);
} // namespace itk::fastfiltering
