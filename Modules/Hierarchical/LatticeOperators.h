#pragma once

#include "Core/Kernel.h"
#include "Engine/Operator.h"
#include "Hierarchical/Lattice.h"

namespace itk::fastfiltering
{
/** `levels` times: out[n] = sum of w(p) in[M n + p]. Burt, Fig. 18. */
OperatorPointer
ReduceOnLattice(const Lattice & lattice, Kernel kernel, unsigned levels);

/** out[x] = det M * sum of w(x - M n) in[n] */
OperatorPointer
ExpandOnLattice(const Lattice & lattice, Kernel kernel);
} // namespace itk::fastfiltering
