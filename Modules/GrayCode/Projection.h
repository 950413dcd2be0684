#pragma once

#include "GrayCode/Orderings.h"
#include "Stencil/StencilGraph.h"

namespace itk::fastfiltering
{
/** A kernel as the sum of its strongest projections on the Walsh kernels. It is padded with zeros to powers of two. */
class Projection
{
public:
  explicit Projection(const Kernel & kernel);

  /** How many projections are not zero. */
  [[nodiscard]] std::size_t
  Count() const
  {
    return m_Ranked.size();
  }

  /** The sum of the `count` strongest, on the padded window. With all of them, the kernel as it was given. */
  [[nodiscard]] Kernel
  Approximation(std::size_t count) const;

  /** A small count whose error is within the tolerance. */
  [[nodiscard]] std::size_t
  CountFor(double tolerance) const;

  /** The tree that computes the `count` strongest projections, followed by their weighted sum. */
  [[nodiscard]] StencilGraph
  ToGraph(std::size_t count) const;

private:
  Kernel              m_Kernel;
  Family              m_Family;
  Box                 m_Window; // padded
  std::vector<double> m_Coefficients;
  Ordering            m_Ranked;
};
} // namespace itk::fastfiltering
