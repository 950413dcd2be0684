#pragma once

#include "Engine/Step.h"

namespace itk::fastfiltering
{
enum class Combination : std::uint8_t
{
  Sum,
  Difference,
  Quotient // 0 where the divisor is 0, or too small to trust
};

/** Two steps on one input, combined pixel by pixel. Their last passes run tile by tile, so neither is held whole. */
StepPointer
Combine(StepPointer left, Combination combination, StepPointer right, WorkType type);

/** The same for two results that have been prepared. `tileCycles` predicts their work on a box. The pixels of a row of
 * `target` must be adjacent. */
void
FillCombined(const PreparedOperator &                   left,
             Combination                                combination,
             const PreparedOperator &                   right,
             const std::function<double(const Box &)> & tileCycles,
             WorkType                                   type,
             const View &                               target,
             Workers &                                  workers);
} // namespace itk::fastfiltering
