#pragma once

#include "OrientedGaussian/Detector.h"

namespace itk::fastfiltering
{
struct BankSettings : OrientedRequest
{
  bool
  operator==(const BankSettings & other) const;

  Space space;
};

/** Fills in the defaults of the lengths, the lists and the number of orientations. Refuses bad settings. */
BankSettings
Completed(BankSettings settings);
} // namespace itk::fastfiltering
