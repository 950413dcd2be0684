#pragma once

#include "Engine/Map.h"

namespace itk::fastfiltering
{
/** The eigenvalues of a symmetric matrix, from the greatest down. Its inputs are the upper triangle, row by row, as in
 * ITK's tensors. Each errs by at most 8 epsilons of the greatest magnitude, and none is NaN if the matrix is finite. */
PixelFunction
Eigenvalues(unsigned dimension);
} // namespace itk::fastfiltering
