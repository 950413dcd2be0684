#pragma once

#include "Core/Kernel.h"
#include "Engine/Operator.h"

namespace itk::fastfiltering
{
enum class MedianMethod : std::uint8_t
{
  Fastest,
  Network,
  Histogram
};

/** The value at some rank, from 0 to 1, among the numbers in[x + k], for the offsets k at which `members` is 1. */
OperatorPointer
PlanMedian(const Kernel & members, double rank, const Workload & workload, MedianMethod method = MedianMethod::Fastest);
} // namespace itk::fastfiltering
