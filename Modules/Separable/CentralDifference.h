#pragma once

#include "Core/Box.h"

#include <vector>

namespace itk::fastfiltering
{
/** A short filter along an axis that is odd or even about its centre. With a(j) = in[n + j step] and j from 1 up:
 *
 *   odd:    out[n] = sum of weights[j - 1] (a(j) - a(-j))
 *   even:   out[n] = sum of weights[j - 1] (a(j) + a(-j) - 2 a(0)), plus a(0) if it keeps constants
 *
 * In this form the derivative of a constant is exactly zero. The default changes nothing. */
struct CentralDifference
{
  [[nodiscard]] Coordinate
  Radius() const
  {
    return step * static_cast<Coordinate>(weights.size());
  }

  [[nodiscard]] bool
  IsIdentity() const
  {
    return keepsConstants && weights.empty();
  }

  std::vector<double> weights{};
  bool                isOdd = false;
  bool                keepsConstants = true;
  Coordinate          step = 1;
};

/** One call of a difference, on rows that need no alignment. All distances are in samples. */
template <typename T>
struct CentralDifferenceJob
{
  const T *  input;
  Coordinate inputPitch;
  Coordinate tapStride;
  T *        output; // Its rows have room up to the end of a vector.
  Coordinate outputPitch;
  Coordinate width;
  Coordinate rows;
};

template <typename T>
using DifferenceFunction = void (*)(const CentralDifference &, const CentralDifferenceJob<T> &);

template <typename T>
DifferenceFunction<T>
DifferenceFunctionFor();
} // namespace itk::fastfiltering
