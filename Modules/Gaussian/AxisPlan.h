#pragma once

#include "Separable/AxisFilter.h"

namespace itk::fastfiltering
{
/** What the errors on one axis may be, over the peak of its response. */
struct AxisBudget
{
  double tail;   // Beyond the kernel's end the other axes can only shrink an error,
  double inside; // but within it the errors of all axes add up.
};

struct GaussianAxis
{
  /** Whether the image is constant along it. */
  [[nodiscard]] bool
  IsFlat() const
  {
    return domain.Size() == 1 && border != BorderRule::Zero;
  }

  double     sigma; // pixels
  unsigned   order;
  unsigned   highestOrder; // of all outputs. It decides the grids, so that those are the same for all.
  double     gain;
  Interval   domain;
  BorderRule border;
};

/** The filters of one axis. The expansions undo the reductions, from the last to the first. An axis that is filtered
 * directly has one filter, and no expansion. */
struct AxisPlan
{
  std::vector<AxisFilter> reductions;
  std::vector<AxisFilter> expansions;
  std::string             text;
};

/** Where the image repeats, the errors of a pixel and of all its repeats within the kernel add up. */
AxisBudget
AllowForRepeats(const AxisBudget & budget, const GaussianAxis & axis);

AxisPlan
PlanAxis(GaussianAxis axis, AxisBudget budget);

/** The shortest kernel within the budget. An even one is centred between two pixels. */
std::vector<double>
TruncatedGaussian(double sigma, unsigned order, bool even, const AxisBudget & budget);
} // namespace itk::fastfiltering
