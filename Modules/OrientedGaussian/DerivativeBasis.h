#pragma once

#include "OrientedGaussian/Detector.h"
#include "Separable/PassOrder.h"

namespace itk::fastfiltering
{
/** The derivatives of one isotropic Gaussian, from which all orientations and curvatures of a scale are made.
 *
 * An axis may have several phases: each base is then also taken between the pixels, straight from the Gaussian. That
 * is exact however narrow it is, which interpolation is not.
 *
 * Or it may have a stride: a wide Gaussian is taken on a coarser grid, and each response is expanded by a cubic
 * B-spline. */
class DerivativeBasis
{
public:
  /** `blur` is the variance, in steps between phases, that interpolation will add. DerivativeBasis are narrower by
   * that. */
  DerivativeBasis(const Detector & detector,
                  const Space &    space,
                  const Index &    phases,
                  const Index &    strides,
                  double           blur,
                  double           tolerance);

  /** DerivativeBasis that serve only to look along a structure. They give exact derivatives of polynomials at any
   * width. */
  DerivativeBasis(const Detector & detector, const Space & space);

  /** False if the blur alone is about as wide as the kernel. */
  [[nodiscard]] bool
  Exist() const
  {
    return !m_Lines.empty();
  }

  /** The orders of the derivatives along each axis, for each base. */
  [[nodiscard]] const std::vector<Index> &
  Orders() const
  {
    return m_Orders;
  }

  /** The factors on the bases that give a detector's derivative. */
  [[nodiscard]] std::vector<double>
  Factors(const Detector & detector, const Space & space) const;

  /** The correlation that gives a derivative at `phase` / phases of a pixel beyond each. */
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

  /** The nodes of the bases' grid from which the responses on a box are expanded. */
  [[nodiscard]] Box
  Nodes(Box box) const;

  Index phases;
  Index strides = Filled(1);
  bool  areNarrow = false; // so that their sums are not zero. The last base is then the Gaussian, to make up for that.

private:
  void
  ListOrders(unsigned order, unsigned dimension);

  std::vector<Index>                                         m_Orders;
  std::vector<std::array<std::vector<AxisFilter::Phase>, 3>> m_Lines;
};
} // namespace itk::fastfiltering
