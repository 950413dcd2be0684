#pragma once

#include "Derivatives/Algebra.h"
#include "Derivatives/Eigenvalues.h"

namespace itk::fastfiltering
{
/** A function of some derivatives of an image, and their orders along the axes. */
struct Quantity
{
  std::vector<Index> orders;
  PixelFunction      function;
};

/** A Hessian has its upper triangle, row by row. */
Quantity
QuantityOf(Derivative kind, unsigned dimension);

/** The request for each scale that is listed, or else for each of the series. Refuses scales that are not valid. */
std::vector<GaussianRequest>
AtEachScale(const ScaleSpaceRequest & space, const ScaleSeries & series = {});
} // namespace itk::fastfiltering
