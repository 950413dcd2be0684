#pragma once

#include "Engine/Workers.h"
#include "OrientedGaussian/Detector.h"

/** Directions in 3-D along which copies need no interpolation. See "Lattice directions" in docs/oriented.md. */
namespace itk::fastfiltering
{
struct LatticeDirection
{
  Vector orientation;
  Index  step;     // between copies, in phases: along a line, or within a sheet or an edge
  Index  second{}; // for those two: another offset within the plane, in whole nodes
};

struct PhaseLattice
{
  /** The least whole number of nodes that a multiple of `step` makes. */
  [[nodiscard]] Index
  Period(const Index & step) const;

  Index                         phases = Filled(1); // powers of two
  std::vector<LatticeDirection> directions{};
};

/** Sample i of `count` on the half sphere: a Fibonacci spiral in 3-D, and beyond that a low-discrepancy sequence. */
Vector
OnHalfSphere(unsigned dimension, std::size_t i, std::size_t count);

/** An offset over the greatest common divisor of its coordinates, with the last one that is not zero positive. */
Index
Primitive(Index offset);

/** The coarsest lattice with `count` directions that cover the sphere about as well as the spiral, with copies at most
 * `longest` apart. It has no directions if the kernel is too small for that. */
PhaseLattice
ChooseLattice(const Detector & detector, const Space & nodes, double longest, std::size_t count, Workers & workers);
} // namespace itk::fastfiltering
