#pragma once

#include "Core/Kernel.h"
#include "Engine/Operator.h"

namespace itk::fastfiltering
{
struct ReshufflingPlan
{
  OperatorPointer plan;
  double          redundancy;
};

ReshufflingPlan
PlanReshuffling(const Kernel & kernel, const Workload & workload, Access access);
} // namespace itk::fastfiltering
