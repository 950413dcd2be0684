#pragma once

#include "Core/Kernel.h"
#include "Engine/Operator.h"

#include <optional>

namespace itk::fastfiltering
{
/** A structuring element. */
struct Element
{
  Kernel              members; // 1 within it, 0 elsewhere
  std::vector<double> heights; // on the same window; none if it is flat
};

/** The offsets within a physical distance, on an image of this spacing. */
Element
BallElement(double radius, const std::vector<double> & spacing);

/** The heights above minus infinity, in raster order on a window of this size, and within `flat` if there is one. */
Element
RaisedElement(const Index & size, std::vector<double> heights, const std::optional<Element> & flat);

/** The window whose centre is at half its size, rounded down. Refuses a size over the limit. */
Box
ElementWindow(const Index & size, const char * name);

/** The plan, with the table for GetPlan(). `members` is 1 within the element. */
OperatorPointer
WithPlanTable(const OperatorPointer & plan, const Kernel & members);
} // namespace itk::fastfiltering
