#pragma once

#include "OrientedGaussian/Translation.h"

namespace itk::fastfiltering
{
/** A translation by a ladder, if its rungs can skip rows and every row is within the tolerance. The bases are narrower
 * by the blur of two splines. */
std::optional<Translation>
TranslateByLadder(const Detector & detector,
                  const Truth &    truth,
                  const Space &    space,
                  const Recipe &   recipe,
                  const Bases &    bases,
                  double           tolerance);
} // namespace itk::fastfiltering
