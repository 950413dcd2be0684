#pragma once

#include "Engine/AxisOrder.h"
#include "Matching/Bounds.h"

#include <optional>

namespace itk::fastfiltering
{
/** Refuses a value that is no metric. */
void
VerifyMetric(Metric metric);

/** Whether bounds in float are precise enough. For a faint pattern they are not: its squares would be smaller than the
 * allowance for underflow. */
bool
SuitsFloat(SampleType pixels, const std::vector<double> & pattern);

/** What a search needs of its pattern, for bricks with given strides and order of axes. Each thread has its own. */
template <typename T>
class Pattern
{
public:
  /** The size and the samples are given in the image's own order. */
  Pattern(const Index & size, Metric metric, const Index & strides, const AxisOrder & order);

  /** Takes finite samples in raster order. */
  void
  Assign(const std::vector<double> & samples);

  /** The cost of the window that starts here, exactly as exhaustive search in double gives it. It is summed in the
   * image's axis order, so the brick's order does not affect the rounding. */
  [[nodiscard]] double
  Cost(const T * first);

  /** The cell size of each grid, from coarse to fine. The cells of the last are single pixels. */
  [[nodiscard]] const std::vector<Index> &
  CellSizes() const
  {
    return m_CellSizes;
  }

  const CellProjection<T> &
  Projected(std::size_t grid);

  /** The pattern minus its constant, as a correlation kernel. */
  [[nodiscard]] Kernel
  Centred() const
  {
    return { window, m_Centred };
  }

  const Box    window;
  const Metric metric;
  T            constant = 0; // subtracted from the pattern, and for SquaredDifference from the image too
  T            square = 0;   // the squared norm after that; for the correlation it is scaled to 1, or is 0

private:
  /** Where a grid's cells lie, which does not depend on the samples. */
  struct Layout
  {
    std::vector<std::size_t> cells; // each pixel's cell; uncovered pixels have the last number
    std::vector<Coordinate>  offsets;
    CellProjection<T>        projection;
    bool                     isCurrent = false;
  };

  Layout
  MakeLayout(const Index & cellSize) const;

  Index                              m_Strides;
  AxisOrder                          m_Order;
  Index                              m_Size;    // in the image's order, as are the next four
  std::vector<Coordinate>            m_Rows;    // the offset of each row in m_Samples
  std::vector<Coordinate>            m_Reads;   // brick offsets of the rows, or of the pixels if the axes are reordered
  std::vector<double>                m_Samples; // padded by one vector
  std::vector<T>                     m_Gathered; // a window of a reordered brick
  std::vector<Index>                 m_CellSizes;
  std::vector<std::optional<Layout>> m_Layouts;
  BoundFunctions<T>                  m_Functions = BoundsFor<T>();
  std::vector<double>                m_Centred;
  ExactSums                          m_Own{}; // of the pattern against itself
};
} // namespace itk::fastfiltering
