#pragma once

#include "reference/Array.h"

#include <cstdlib>
#include <iostream>

namespace reference
{
/** How many times longer than usual the tests are to run. */
inline unsigned
Effort()
{
  const char * const effort = std::getenv("FASTFILTERING_TEST_EFFORT");
  return effort != nullptr ? std::stoul(effort) : 1;
}

/** How many cases a random test draws. It prints that, for ./run to add up. */
inline unsigned
Cases(unsigned usual)
{
  std::cout << "Random cases: " + std::to_string(usual * Effort()) + '\n' << std::flush;
  return usual * Effort();
}

/** Draws the cases of a test. */
class Dice
{
public:
  explicit Dice(unsigned seed)
    : m_Random(seed)
  {}

  Coordinate
  operator()(Coordinate low, Coordinate high)
  {
    return low + static_cast<Coordinate>(m_Random() % static_cast<std::uint64_t>(high - low + 1));
  }

  double
  Real(double low, double high)
  {
    return low + (high - low) * std::ldexp(static_cast<double>(m_Random() >> 11U), -53);
  }

  bool
  Flip()
  {
    return (*this)(0, 1) == 1;
  }

  template <typename T>
  T
  OneOf(std::initializer_list<T> choices)
  {
    return choices.begin()[(*this)(0, static_cast<Coordinate>(choices.size()) - 1)];
  }

  /** A box of at most about so many pixels. */
  Box
  AnyBox(unsigned dimension, double pixels)
  {
    Box box;
    for (unsigned axis = 0; axis < dimension; ++axis)
    {
      box.start[axis] = (*this)(-9, 9);
      box.size[axis] = (*this)(1, std::lround(std::pow(pixels, 1.0 / dimension) * (axis == 0 ? 3 : 1)));
    }
    return box;
  }

  Box
  PartOf(Box box)
  {
    for (unsigned axis = 0; axis < MaximumDimension; ++axis)
    {
      const Coordinate first = (*this)(box.start[axis], box.End(axis) - 1);
      box = box.With(axis, { first, (*this)(first, box.End(axis) - 1) });
    }
    return box;
  }

private:
  std::mt19937_64 m_Random;
};
} // namespace reference
