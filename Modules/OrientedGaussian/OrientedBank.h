#pragma once

#include "OrientedGaussian/OrientedPlan.h"

namespace itk::fastfiltering
{
/** The outputs of a bank, which all have the same box. */
struct BankTargets
{
  View                strength;
  std::optional<View> orientation{};
  std::optional<View> curvature{};
  std::optional<View> scale{};
  std::optional<View> responses{}; // a component for each channel
};

/** Runs every channel on each tile, and keeps the running best. Where a mask is zero, so is every output. */
void
RunBank(const OrientedPlan &          plan,
        const Source &                source,
        const std::optional<Source> & mask,
        const BankTargets &           targets,
        Workers &                     workers);
} // namespace itk::fastfiltering
