#pragma once

#include "OrientedGaussian/Translation.h"

namespace itk::fastfiltering
{
/** A translation by a row-decimated sum, if its period is at least 2 and every row is within the tolerance. The basis
 * must have been narrowed by the blur of two splines. */
std::optional<Translation>
TranslateOnDecimatedRows(const Detector &        detector,
                         const ReferenceKernel & reference,
                         const Space &           space,
                         const ShiftScheme &     scheme,
                         const DerivativeBasis & bases,
                         double                  tolerance);
} // namespace itk::fastfiltering
