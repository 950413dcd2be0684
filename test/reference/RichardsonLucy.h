#pragma once

#include "reference/Convolution.h"

namespace reference
{
/** The iteration by its definition, on the whole of an image whose values are positive. The kernel's sides are odd. */
inline Array
RichardsonLucy(const Array & image, const Array & kernel, unsigned iterations)
{
  Array mirrored = kernel;
  std::reverse(mirrored.values.begin(), mirrored.values.end());
  Array estimate = image;
  for (; iterations > 0; --iterations)
  {
    Array quotient = Convolve(estimate, kernel);
    std::transform(
      image.values.begin(), image.values.end(), quotient.values.begin(), quotient.values.begin(), std::divides<>());
    const Array factor = Convolve(quotient, mirrored);
    std::transform(factor.values.begin(),
                   factor.values.end(),
                   estimate.values.begin(),
                   estimate.values.begin(),
                   std::multiplies<>());
  }
  return estimate;
}
} // namespace reference
