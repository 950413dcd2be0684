#pragma once

#include "Matching/CellDistances.h"
#include "Matching/Pattern.h"

namespace itk::fastfiltering
{
/** The cells of a group of windows, as Screen describes it, and what the pattern holds in them at each phase. */
class CellProjections
{
public:
  /** There are no cells if the pattern is too small. */
  explicit CellProjections(const Pattern & pattern);

  /** With a projection for each phase. */
  template <typename T>
  [[nodiscard]] CellTable<T>
  OfEachPhase() const;

  /** With their mean as the only one, and no deviations. */
  template <typename T>
  [[nodiscard]] CellTable<T>
  OfAllPhases() const;

  /** The greatest distance of a phase from that mean. */
  [[nodiscard]] double
  Radius() const;

  Index              cellSize{};
  Index              across{}; // the cells of a group along each axis
  std::vector<Index> cells;    // those of them that lie within the mask at every phase
  std::vector<Index> phases;   // the place of the first cell in each window of a group

private:
  using Row = std::vector<double>; // with a value for each phase

  void
  Project(const Pattern & pattern);

  Metric           m_Metric;
  std::vector<Row> m_Means; // for each cell, less the level
  std::vector<Row> m_Deviations;
  Row              m_Levels;
};
} // namespace itk::fastfiltering
