#pragma once

#include "OrientedGaussian/Detector.h"
#include "Separable/PassOrder.h"

namespace itk::fastfiltering
{
/** The derivatives of one isotropic Gaussian, from which all orientations and curvatures of a scale are made.
 *
 * An axis may have several phases: each derivative is then also sampled between the pixels, directly from the
 * Gaussian. Unlike interpolation, that is exact however narrow the Gaussian is.
 *
 * Or an axis may have a stride: a wide Gaussian is then computed on a coarser grid, whose points are called nodes, and
 * each response is expanded by a cubic B-spline. */
class DerivativeBasis
{
public:
  /** `blur` is the variance that interpolation will add, in squared phase steps. It is taken off the Gaussian's. */
  DerivativeBasis(const Detector & detector,
                  const Space &    space,
                  const Index &    phases,
                  const Index &    strides,
                  double           blur,
                  double           tolerance);

  /** A basis for LocalHessian only, not for shifting. It gives exact derivatives of polynomials at any width. */
  DerivativeBasis(const Detector & detector, const Space & space);

  /** False if the blur alone is about as wide as the kernel. */
  [[nodiscard]] bool
  IsValid() const
  {
    return !m_Lines.empty();
  }

  /** For each basis image, the order of its derivative along each axis. */
  [[nodiscard]] const std::vector<Index> &
  Orders() const
  {
    return m_Orders;
  }

  /** The weights of the basis images that give a detector's derivative. */
  [[nodiscard]] std::vector<double>
  Factors(const Detector & detector, const Space & space) const;

  /** The 1-D correlation that gives a derivative at the subpixel offset `phase` / phases[axis]. */
  [[nodiscard]] const AxisFilter::Phase &
  Line(unsigned axis, Coordinate order, Coordinate phase) const
  {
    return m_Lines[axis][order][phase];
  }

  /** Phases are numbered in raster order. */
  [[nodiscard]] AxisFilters
  Filters(std::size_t base, Coordinate phase) const;

  [[nodiscard]] Box
  Window() const;

  /** The nodes that are needed to expand the responses on a box. */
  [[nodiscard]] Box
  Nodes(Box box) const;

  Index phases;
  Index strides = Filled(1);
  bool  isNarrow = false; // Narrow derivatives do not sum to zero. The Gaussian is then added last, to cancel that.

private:
  void
  ListOrders(unsigned order, unsigned dimension);

  std::vector<Index>                                         m_Orders;
  std::vector<std::array<std::vector<AxisFilter::Phase>, 3>> m_Lines;
};
} // namespace itk::fastfiltering
