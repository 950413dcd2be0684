#include "Hierarchical/Lattice.h"

#include <algorithm>
#include <cmath>

namespace itk::fastfiltering
{
namespace
{
using Matrix = std::array<Index, MaximumDimension>;

Box
Transform(const Matrix & columns, const Box & box)
{
  Box image;
  for (unsigned column = 0; column < MaximumDimension; ++column)
  {
    for (unsigned axis = 0; axis < MaximumDimension; ++axis)
    {
      const Coordinate entry = columns[column][axis];
      image.start[axis] += entry * (entry < 0 ? box.End(column) - 1 : box.start[column]);
      image.size[axis] += std::abs(entry) * (box.size[column] - 1);
    }
  }
  return image;
}
} // namespace

Lattice
Lattice::Scaling(unsigned dimension, Coordinate ratio)
{
  Lattice lattice;
  for (unsigned axis = 0; axis < dimension; ++axis)
  {
    lattice.m_Columns[axis][axis] = ratio;
    lattice.m_Inverse[axis][axis] = 1;
  }
  lattice.m_Divisor = ratio;
  lattice.m_Determinant = std::pow(static_cast<double>(ratio), dimension);
  return lattice;
}

Lattice
Lattice::Planar(Coordinate a, Coordinate b, Coordinate c, Coordinate d)
{
  Lattice lattice;
  lattice.m_Columns = { Index{ a, c }, Index{ b, d } };
  lattice.m_Inverse = { Index{ d, -c }, Index{ -b, a } };
  lattice.m_Divisor = a * d - b * c;
  lattice.m_Determinant = static_cast<double>(lattice.m_Divisor);
  return lattice;
}

Lattice
Lattice::Power(unsigned exponent) const
{
  Lattice power = Scaling(MaximumDimension, 1);
  for (unsigned i = 0; i < exponent; ++i)
  {
    for (unsigned column = 0; column < MaximumDimension; ++column)
    {
      power.m_Columns[column] = Fine(power.m_Columns[column]);
      power.m_Inverse[column] = Transform(m_Inverse, { power.m_Inverse[column] }).start;
    }
    power.m_Divisor *= m_Divisor;
    power.m_Determinant *= m_Determinant;
  }
  return power;
}

Index
Lattice::Fine(const Index & node) const
{
  return Transform(m_Columns, { node }).start;
}

Box
Lattice::Fine(const Box & nodes) const
{
  return Transform(m_Columns, nodes);
}

Box
Lattice::Coarse(const Box & fine) const
{
  Box nodes = Transform(m_Inverse, fine);
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    const Coordinate first = CeilDivide(nodes.start[axis], m_Divisor);
    nodes = nodes.With(axis, { first, std::max(first, FloorDivide(nodes.End(axis) - 1, m_Divisor)) });
  }
  return nodes;
}

Index
Lattice::Coset(const Index & position) const
{
  Index coset = Transform(m_Inverse, { position }).start;
  for (Coordinate & coordinate : coset)
  {
    coordinate = Modulo(coordinate, m_Divisor);
  }
  return coset;
}

Box
Lattice::Window(const Box & kernel, unsigned levels) const
{
  Box window;
  for (unsigned level = 0; level < levels; ++level)
  {
    window = Dilate(window, Power(level).Fine(kernel));
  }
  return window;
}
} // namespace itk::fastfiltering
