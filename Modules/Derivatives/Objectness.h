#pragma once

#include "Engine/Map.h"

namespace itk::fastfiltering
{
/** The measure of a Hessian's eigenvalues, which come from the greatest down. A second output, if the request gives the
 * scale, is `scale` where the measure is positive. One that `updates` leaves its outputs unless it has a greater
 * measure.
 */
PixelFunction
Objectness(const ObjectnessRequest & request, unsigned dimension, double scale, bool updates);
} // namespace itk::fastfiltering
