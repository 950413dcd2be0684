#pragma once

#include "Engine/Compose.h"

namespace itk::fastfiltering
{
enum class Combination : std::uint8_t
{
  Sum,
  Difference,
  Quotient // 0 where the divisor is 0, or too small to trust
};

/** The results of two operators, combined pixel by pixel as each tile is made. */
OperatorPointer
Combine(Branch left, Combination combination, Branch right, SampleType type);
} // namespace itk::fastfiltering
