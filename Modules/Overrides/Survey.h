#pragma once

#include "Core/View.h"
#include "Engine/Workers.h"

namespace itk::fastfiltering
{
/** The values on which two correct filters may differ. */
struct Survey
{
  double largest = 0; // magnitude; infinite if there is a NaN
  bool   hasNegativeZero = false;
  bool   hasFractions = false;
};

/** Of float or double samples, whose rows have no gaps. */
Survey
SurveyReals(const View & view, Workers & workers);
} // namespace itk::fastfiltering
