#pragma once

#include "Core/Box.h"

#include <vector>

/** A. Drygajlo, "Dyadic Sequency Filters in Image Processing". */
namespace itk::fastfiltering
{
/** One transform of the family from Haar's to Hadamard's, along one axis. Eq. 4.
 *
 * Stage i pairs the indices that differ in bit `permutation[i]`. The band of an index is the first stage whose bit is
 * set in it. The index takes part in the stages up to `lastStages[band]`. */
struct AxisTransform
{
  /** An empty `order` is the identity, and an empty `last` gives Haar's or Hadamard's stages. Refuses invalid lists. */
  AxisTransform(unsigned axis, Coordinate blockSize, bool haar, std::vector<int> last, std::vector<int> order);

  /** The band of an index. Index 0 has none, and gets the number of stages. */
  [[nodiscard]] int
  Band(Coordinate index) const;

  [[nodiscard]] int
  LastStage(Coordinate index) const
  {
    return index == 0 ? stages - 1 : lastStages[Band(index)];
  }

  [[nodiscard]] bool
  TakesPart(Coordinate index, int stage) const
  {
    return stage <= LastStage(index);
  }

  /** The squared norm of a row. */
  [[nodiscard]] double
  Weight(Coordinate index) const
  {
    return static_cast<double>(Coordinate{ 1 } << (LastStage(index) + 1));
  }

  /** The natural index of the Walsh function with so many changes of sign. */
  [[nodiscard]] Coordinate
  IndexOf(Coordinate sequency) const;

  [[nodiscard]] Coordinate
  CountAdditions() const;

  Coordinate       size;
  int              stages = 0;
  std::vector<int> lastStages;
  std::vector<int> permutation;
};

/** The block length: `given`, which must be a power of two, or for 0 the axis's length rounded up to one. */
Coordinate
BlockLength(const char * name, unsigned axis, Coordinate given, Coordinate length);
} // namespace itk::fastfiltering
