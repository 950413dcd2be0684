#pragma once

#include "OrientedGaussian/LatticeDirections.h"
#include "OrientedGaussian/Translation.h"

namespace itk::fastfiltering
{
/** A 3-D detector along a lattice direction. `basis` is on its nodes, and has the lattice's phases. The weights of the
 * copies end at `reach` sigmas. */
Translation
TranslateOnLattice(const Detector & detector, const LatticeDirection & direction, const Basis & basis, double reach);
} // namespace itk::fastfiltering
