#pragma once

#include "OrientedGaussian/DerivativeBasis.h"

/** What a translation really computes, for the planner to hold against the true kernel. */
namespace itk::fastfiltering
{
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

/** All passes as one. Only a single pass can have several phases. */
Shifts
Flattened(const std::vector<Shifts> & passes);

/** A true kernel. A wide one is smooth, so it is sampled only at `every` so many pixels, each standing for those. */
struct ReferenceKernel
{
  Kernel kernel;
  Index  every = Filled(1);
};

/** The kernel that the shifts really apply, sampled likewise. Makes its sum right, by changing the last factor.
 * With strides it differs from pixel to pixel, the most between one on a node and one `between` the nodes. */
Kernel
Effective(const Shifts &          shifts,
          const DerivativeBasis & bases,
          const Index &           every,
          std::vector<double> &   factors,
          bool                    between = false);

/** The RMS of the difference over that of `truth`. */
double
RootMeanSquareError(const Kernel & reference, const Kernel & approximation);
} // namespace itk::fastfiltering
