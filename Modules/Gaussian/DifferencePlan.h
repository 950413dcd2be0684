#pragma once

#include "Gaussian/AxisPlan.h"
#include "Separable/MapDifferences.h"

namespace itk::fastfiltering
{
/** A Gaussian's derivatives along one axis, as one smoothing and then a short difference for each order.
 *
 * A smoothed image has only long waves, so a few weights that are fitted to those differentiate it within the
 * tolerance. A 3-D Hessian then takes three long passes, and not fifteen. */
struct DifferencePlan
{
  AxisPlan                         smoothing;
  std::array<CentralDifference, 3> differences;
};

/** For all orders up to the axis's highest. Its gain is that of the first order. There is no plan if the Gaussian is so
 * wide, or the budget so small, that the differences would be long. */
std::optional<DifferencePlan>
PlanDifferences(const GaussianAxis & axis, AxisBudget budget, SampleType type);
} // namespace itk::fastfiltering
