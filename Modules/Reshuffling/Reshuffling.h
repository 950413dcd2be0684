#pragma once

#include "Core/Kernel.h"
#include "Engine/Plan.h"

namespace itk::fastfiltering
{
enum class Access : std::uint8_t
{
  SingleOutput,
  SingleInput
};

struct ReshufflingPlan
{
  PlanPointer plan;
  double      redundancy;
  std::string text;
};

ReshufflingPlan
PlanReshuffling(const Kernel & kernel, const Workload & workload, Access access);
} // namespace itk::fastfiltering
