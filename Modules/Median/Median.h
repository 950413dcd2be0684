#pragma once

#include "Core/Kernel.h"
#include "Engine/Operator.h"

namespace itk::fastfiltering
{
enum class MedianMethod : std::uint8_t
{
  Network,
  RankHistogram,
  ValueHistogram // only for a box of 8-bit pixels
};

/** The value at some rank, from 0 to 1, among the numbers in[x + k], for the offsets k at which `members` is 1.
 * The planner takes the fastest method, or for the tests `method`, if that can do the work. All give the same bits. */
OperatorPointer
PlanMedian(const Kernel & members, double rank, const Workload & workload, std::optional<MedianMethod> method = {});
} // namespace itk::fastfiltering
