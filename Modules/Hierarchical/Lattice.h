#pragma once

#include "Core/Box.h"

namespace itk::fastfiltering
{
/** The nodes M n of a coarse level, among those of a finer one. */
class Lattice
{
public:
  /** M = ratio * I. */
  static Lattice
  Scaling(unsigned dimension, Coordinate ratio);

  /** M = [a b; c d], with a positive determinant and no negative entry in its first column. */
  static Lattice
  Planar(Coordinate a, Coordinate b, Coordinate c, Coordinate d);

  [[nodiscard]] Lattice
  Power(unsigned exponent) const;

  /** M n */
  [[nodiscard]] Index
  Fine(const Index & node) const;

  /** The bounding box of M n. */
  [[nodiscard]] Box
  Fine(const Box & nodes) const;

  /** The nodes within the bounding box of M^-1 `fine`; at least one. */
  [[nodiscard]] Box
  Coarse(const Box & fine) const;

  /** Equal for two fine positions whose difference is some M n. */
  [[nodiscard]] Index
  Coset(const Index & position) const;

  /** The number of fine nodes for each coarse one. */
  [[nodiscard]] double
  Determinant() const
  {
    return m_Determinant;
  }

  [[nodiscard]] bool
  IsRotated() const
  {
    return m_Columns[0][1] != 0;
  }

  /** The offsets that so many levels of a kernel reach on the finest grid. */
  [[nodiscard]] Box
  Window(const Box & kernel, unsigned levels) const;

private:
  using Matrix = std::array<Index, MaximumDimension>; // by columns

  Matrix     m_Columns{};
  Matrix     m_Inverse{}; // times m_Divisor
  Coordinate m_Divisor = 1;
  double     m_Determinant = 1;
};
} // namespace itk::fastfiltering
