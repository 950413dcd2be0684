#pragma once

#include "Core/Box.h"

#include <vector>

/** A. Drygajlo, "Dyadic Sequency Filters in Image Processing". */
namespace itk::fastfiltering
{
/** One transform of the family from Haar's to Hadamard's, along one axis. Eq. 4.
 *
 * Stage i pairs the indices that differ in bit `permutation[i]`. An index belongs to the band of the first stage whose
 * bit it has, and takes part up to that band's last stage. */
struct AxisTransform
{
  /** Empty lists stand for the plain order, and for Haar's or Hadamard's stages. Refuses others that are wrong. */
  AxisTransform(unsigned axis, Coordinate blockSize, bool haar, std::vector<int> last, std::vector<int> order);

  /** The number of stages for index 0, which has no band. */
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

/** The block of an axis: the one that is given, or for 0 the whole axis. Refuses what is no power of two. */
Coordinate
BlockLength(const char * name, unsigned axis, Coordinate given, Coordinate length);
} // namespace itk::fastfiltering
