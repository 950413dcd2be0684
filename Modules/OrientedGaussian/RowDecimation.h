#pragma once

#include "OrientedGaussian/Translation.h"

namespace itk::fastfiltering
{
/** Gives a translation that has its images and their steering a row-decimated sum, if the detector is wide and long
 * enough for one. The basis must be narrowed by the blur of two splines. */
std::optional<Translation>
OnDecimatedRows(Translation translation, const Detector & detector, const Space & space, const ShiftScheme & scheme);
} // namespace itk::fastfiltering
