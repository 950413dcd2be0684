#pragma once

#include "Core/Kernel.h"
#include "Engine/Plan.h"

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

enum class Operation : std::uint8_t
{
  Dilate,
  Erode,
  Opening,
  Closing
};

struct MorphologyRequest
{
  Operation             operation;
  Element               element;
  Workload              workload;
  std::optional<double> boundary{}; // none where the outside counts for nothing
  bool                  safeBorder = true;
};

struct MorphologyPlan
{
  PlanPointer plan;   // It brings its own border.
  Box         window; // the offsets that it reads
};

/** Reshuffling with the greatest or the least in place of the sum. */
MorphologyPlan
PlanMorphology(const MorphologyRequest & request);
} // namespace itk::fastfiltering
