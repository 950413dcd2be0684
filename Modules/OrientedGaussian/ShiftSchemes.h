#pragma once

#include "OrientedGaussian/OrientedPlan.h"

namespace itk::fastfiltering
{
/** The recipes that are worth trying, the cheapest first. */
std::vector<Recipe>
Recipes(const Detector & detector, const BankSettings & settings, bool curved);
} // namespace itk::fastfiltering
