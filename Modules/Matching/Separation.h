#pragma once

#include "Core/View.h"

#include <cmath>

namespace itk::fastfiltering
{
struct Match
{
  Index  window;
  double cost;
};

/** The least distance between matches. */
struct Separation
{
  /** Whether two windows that are so far apart cannot both be matches. */
  [[nodiscard]] bool
  Forbids(const Index & offset) const
  {
    double square = 0;
    for (unsigned axis = 0; axis < MaximumDimension; ++axis)
    {
      const double apart = static_cast<double>(offset[axis]) * spacing[axis];
      square += apart * apart;
    }
    return std::sqrt(square) < distance;
  }

  /** No offset of more pixels along an axis is forbidden. */
  [[nodiscard]] Coordinate
  Reach(unsigned axis) const
  {
    return spacing[axis] > 0 ? static_cast<Coordinate>(std::min(std::ceil(distance / spacing[axis]), 0x1p60)) : 0;
  }

  double      distance;
  Grid::Point spacing; // 0 on the axes that the image lacks
};
} // namespace itk::fastfiltering
