#pragma once

#include "Core/Kernel.h"
#include "Core/View.h"

/** Elongated and curved Gaussian kernels as sums of shifted isotropic ones. docs/oriented.md derives them. */
namespace itk::fastfiltering
{
/** A vector, in physical space or in indices. */
using Vector = Grid::Point;

inline double
Dot(const Vector & a, const Vector & b)
{
  double sum = 0;
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    sum += a[axis] * b[axis];
  }
  return sum;
}

/** a + factor * b */
inline Vector
AddScaled(Vector a, double factor, const Vector & b)
{
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    a[axis] += factor * b[axis];
  }
  return a;
}

/** Zero stays zero. */
Vector
Normalized(const Vector & vector);

/** Unit vectors that are perpendicular to a unit vector and to one another. */
std::vector<Vector>
Perpendiculars(const Vector & unit, unsigned dimension);

/** Converts between the indices of an image and physical space. */
struct Space
{
  [[nodiscard]] Vector
  ToPhysical(const Index & offset) const;

  [[nodiscard]] Vector
  ToIndices(const Vector & vector) const;

  /** The physical distance between the planes of an axis. */
  [[nodiscard]] double
  Spacing(unsigned axis) const;

  /** The space of the grid that is subsampled by `strides`. */
  [[nodiscard]] Space
  Coarser(const Index & strides) const
  {
    return Scaled(strides, 1);
  }

  /** That of the grid with so many phases. */
  [[nodiscard]] Space
  Finer(const Index & phases) const
  {
    return Scaled(phases, -1);
  }

  [[nodiscard]] Space
  Scaled(const Index & factors, int power) const;

  unsigned                             dimension;
  std::array<Vector, MaximumDimension> steps;   // from a pixel to the next, along each axis
  std::array<Vector, MaximumDimension> inverse; // row a, dotted with a physical vector, gives index a
};

/** The true kernel of one orientation, curvature and scale. */
struct Detector
{
  /** The effective sigma across the structure. The kernel's envelope makes it less than `across`. */
  [[nodiscard]] double
  Width() const;

  /** The sigma of the weights of the shifted copies: Spread^2 = along^2 - Width^2. */
  [[nodiscard]] double
  Spread() const;

  [[nodiscard]] unsigned
  Order() const;

  /** Whether the orientation is the structure's tangent, not its normal. A line in 1-D has no tangent. */
  [[nodiscard]] bool
  HasTangent() const;

  [[nodiscard]] std::vector<Vector>
  Along() const;

  [[nodiscard]] std::vector<Vector>
  Across() const;

  /** Scales the derivative so that a unit step, or a ridge of contrast 1 and the kernel's width, gives 1. */
  [[nodiscard]] double
  Gain() const;

  /** The window that holds all but about the fraction `negligible` of the kernel. Refuses one that is too large. */
  [[nodiscard]] Box
  Support(const Space & space, double negligible) const;

  /** The correlation, sampled far more exactly than `tolerance`. A derivative's sum is made zero with a multiple of the
   * Gaussian, which matters only where the width is below a pixel. Taps whose share of the RMS is under `negligible`
   * are dropped. */
  [[nodiscard]] Kernel
  Sampled(const Space & space, double tolerance, double negligible = 0) const;

  Structure structure;
  unsigned  dimension;
  double    across;
  double    along;
  Vector    orientation;
  double    curvature = 0; // towards the normal, which for a tangent (-sin, cos) is (cos, sin)
};

/** The RMS of the difference, relative to that of `reference`. */
double
RootMeanSquareError(const Kernel & reference, const Kernel & approximation);
} // namespace itk::fastfiltering
