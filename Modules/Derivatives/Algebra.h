#pragma once

#include "Engine/Map.h"

/** Pixel functions of a vector. */
namespace itk::fastfiltering
{
/** Its length, with no overflow or underflow on the way. */
PixelFunction
Magnitude(std::size_t count);

/** Its product with a matrix, which is given row by row. */
PixelFunction
MatrixProduct(const std::vector<std::vector<double>> & matrix);

/** Its product with its own transpose: the upper triangle, row by row. */
PixelFunction
OuterProduct(std::size_t count);
} // namespace itk::fastfiltering
