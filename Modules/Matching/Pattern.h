#pragma once

#include "Engine/AxisOrder.h"
#include "Matching/Bounds.h"

#include <optional>

namespace itk::fastfiltering
{
/** Refuses a value that is no metric. */
void
VerifyMetric(Metric metric);

/** Whether bounds in float can reject windows of such pixels. The squares of a faint pattern would drown in their
 * slack. */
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

  /** The cost of the window that starts here, as exhaustive search in double has it. It is summed in the image's own
   * order, so that the brick's changes no bit. */
  [[nodiscard]] double
  Cost(const T * first);

  /** The grids of cells, ever finer. The last one's cells are the pixels. */
  [[nodiscard]] const std::vector<Index> &
  CellSizes() const
  {
    return m_CellSizes;
  }

  const CellProjection<T> &
  Projected(std::size_t grid);

  /** The pattern less its constant, as a correlation. */
  [[nodiscard]] Kernel
  Centred() const
  {
    return { window, m_Centred };
  }

  const Box    window;
  const Metric metric;
  T            constant = 0; // which the plain squared difference must take from the image too
  T            square = 0;   // the squared norm of what is left; for the correlation it is scaled to 1, or is 0

private:
  /** Where a grid's cells lie, which does not depend on the samples. */
  struct Layout
  {
    std::vector<std::size_t> cells; // of each pixel; the last number stands for the rest
    std::vector<Coordinate>  offsets;
    CellProjection<T>        projection;
    bool                     isCurrent = false;
  };

  Layout
  MakeLayout(const Index & cellSize) const;

  Index                   m_Strides;
  AxisOrder               m_Order;
  Index                   m_Size;     // in the image's order, as are the next four
  std::vector<Coordinate> m_Rows;     // their offsets in the samples
  std::vector<Coordinate> m_Reads;    // the offsets in a brick of the rows, or if it is reordered, of the pixels
  std::vector<double>     m_Samples;  // with room for a vector beyond
  std::vector<T>          m_Gathered; // a window of a reordered brick
  std::vector<Index>      m_CellSizes;
  std::vector<std::optional<Layout>> m_Layouts;
  BoundFunctions<T>                  m_Functions = BoundsFor<T>();
  std::vector<double>                m_Centred;
  ExactSums                          m_Own{}; // its sums with itself
};
} // namespace itk::fastfiltering
