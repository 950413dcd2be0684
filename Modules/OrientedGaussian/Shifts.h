#pragma once

#include "OrientedGaussian/DerivativeBasis.h"

/** The kernel that a translation really applies, which the planner compares with the true one. */
namespace itk::fastfiltering
{
/** The weights of a B-spline centred on `place`. */
AxisFilter::Phase
Spline(unsigned degree, double place);

AxisFilter::Phase
Convolved(const AxisFilter::Phase & a, const AxisFilter::Phase & b);

/** A separable stencil on the grid of the phases. */
struct Shift
{
  [[nodiscard]] Box
  Window() const;

  /** The product of the lines' weights at a position, from `firstAxis` on. */
  [[nodiscard]] double
  Product(const Index & position, unsigned firstAxis) const;

  double                         weight;
  std::vector<AxisFilter::Phase> lines;
};

using Shifts = std::vector<Shift>;

/** Composes the passes into one. If there are several phases, there must be only one pass. */
Shifts
ComposePasses(const std::vector<Shifts> & passes);

/** A true kernel. A wide one is smooth, so it is subsampled by `every`, and its weights are scaled up to match. */
struct ReferenceKernel
{
  Kernel kernel;
  Index  every = Filled(1);
};

/** The kernel that the shifts really apply, subsampled by `every`. Adjusts the last factor to correct its sum. With
 * strides the kernel varies by pixel; the extremes are on a node and midway `between` nodes. */
Kernel
EffectiveKernel(const Shifts &          shifts,
                const DerivativeBasis & bases,
                const Index &           every,
                std::vector<double> &   factors,
                bool                    between = false);

/** The RMS of the difference, relative to that of `reference`. */
double
RootMeanSquareError(const Kernel & reference, const Kernel & approximation);
} // namespace itk::fastfiltering
