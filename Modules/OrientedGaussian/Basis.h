#pragma once

#include "OrientedGaussian/Detector.h"
#include "Separable/PassOrder.h"

namespace itk::fastfiltering
{
/** The input, filtered with an isotropic Gaussian or one of its derivatives. */
struct BasisImage
{
  bool
  operator==(const BasisImage & other) const
  {
    return orders == other.orders && phase == other.phase && variance == other.variance;
  }

  Index  orders{};
  Index  phase{};
  double variance = 1; // over that of the basis
};

/** What the basis images of one scale share.
 *
 * An axis may have a stride: a wide Gaussian is then computed on a coarser grid, whose points are called nodes, and
 * each response is expanded by a cubic B-spline. It may also have several phases: an image is then sampled between the
 * nodes, directly from the Gaussian. Unlike interpolation, that is exact however narrow the Gaussian is. */
struct Basis
{
  [[nodiscard]] AxisFilters
  Filters(const BasisImage & image) const;

  /** The response of an image to a constant 1. A narrow Gaussian's is not 1, and depends on its phase. */
  [[nodiscard]] double
  Mass(const BasisImage & image) const;

  /** The same basis for an input whose pixels are the nodes. Channels are planned and measured on that. */
  [[nodiscard]] Basis
  OnNodes() const
  {
    return { space.Coarser(strides), width, tolerance, Filled(1), phases, blur };
  }

  /** The nodes from which the responses on a box are expanded. */
  [[nodiscard]] Box
  Nodes(Box box) const;

  [[nodiscard]] AxisFilters
  Expansion() const;

  Space  space;
  double width;
  double tolerance;
  Index  strides = Filled(1);
  Index  phases = Filled(1);
  double blur = 0; // the variance that shifting will add, in squared nodes. It is taken off the Gaussian's.
};

/** The weights of a B-spline centred on `place`. */
AxisFilter::Phase
Spline(unsigned degree, double place);

/** The weights of the DerivativeOrders, per index, that give a detector's own derivative across the structure. */
std::vector<double>
SteeringWeights(const Detector & detector, const Space & space);
} // namespace itk::fastfiltering
