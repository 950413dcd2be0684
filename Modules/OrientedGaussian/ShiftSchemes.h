#pragma once

#include "OrientedGaussian/OrientedPlan.h"

namespace itk::fastfiltering
{
/** The schemes that are worth trying, the cheapest first. */
std::vector<ShiftScheme>
ShiftSchemes(const Detector & detector, const BankSettings & settings, bool curved);
} // namespace itk::fastfiltering
