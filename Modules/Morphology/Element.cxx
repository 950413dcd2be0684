#include "Morphology/Element.h"
#include "Core/PlanTable.h"

#include <cmath>

namespace itk::fastfiltering
{
Box
ElementWindow(const Index & size, const char * name)
{
  return Mirror(ConvolutionWindow(size, name));
}

Element
BallElement(double radius, const std::vector<double> & spacing)
{
  const double reach = radius * (1 + 1e-6); // Files hold a spacing to the precision of a float.
  double       volume = 1;
  for (const double step : spacing)
  {
    volume *= 2 * std::floor(reach / std::abs(step)) + 1;
  }
  if (!(radius >= 0 && volume <= MaximumKernelVolume))
  {
    Refuse("PhysicalRadius is ",
           radius,
           "; it must be at least 0, and at the spacing ",
           ListText(spacing),
           " its ball must fit in a box of ",
           MaximumKernelVolume,
           " pixels.");
  }
  Index pixels{};
  std::transform(spacing.begin(), spacing.end(), pixels.begin(), [&](double step) {
    return static_cast<Coordinate>(reach / std::abs(step));
  });
  Element ball{ { Pad({}, pixels), {} }, {} };
  ball.members.weights.reserve(static_cast<std::size_t>(volume));
  const auto squared = [&](Coordinate steps, std::size_t axis) {
    return std::pow(static_cast<double>(steps) * spacing[axis], 2);
  };
  ForEachPosition(ball.members.window, 1, [&](const Index & row) {
    double left = reach * reach;
    for (std::size_t axis = 1; axis < spacing.size(); ++axis)
    {
      left -= squared(row[axis], axis);
    }
    for (Coordinate x = -pixels[0]; x <= pixels[0]; ++x)
    {
      ball.members.weights.push_back(squared(x, 0) <= left ? 1 : 0);
    }
  });
  return ball;
}

Element
RaisedElement(const Index & size, std::vector<double> heights, const std::optional<Element> & flat)
{
  // A flat element of even size has been padded to an odd one.
  const Box window = ElementWindow(size, "HeightImage");
  Kernel    members = flat ? flat->members.Padded(window) : Kernel{ window, std::vector(heights.size(), 1.0) };
  if (flat && (flat->members.window.size != Hull(window, Mirror(window)).size ||
               members.CountTaps() != flat->members.CountTaps()))
  {
    Refuse("HeightImage has size ",
           SizeText(size),
           "; it must have the size of the flat element, ",
           SizeText(flat->members.window.size),
           '.');
  }
  for (std::size_t i = 0; i < heights.size(); ++i)
  {
    if (!(heights[i] < HUGE_VAL))
    {
      Refuse("HeightImage holds ", heights[i], " at pixel number ", i, "; each must be finite, or minus infinity.");
    }
    if (heights[i] == -HUGE_VAL || members.weights[i] == 0)
    {
      members.weights[i] = heights[i] = 0;
    }
  }
  return { std::move(members), std::move(heights) };
}

OperatorPointer
WithPlanTable(const OperatorPointer & plan, const Kernel & members)
{
  return Described(plan,
                   PlanRow("Method", "the lines of the structuring element are shared") +
                     PlanRow("Element", members.CountTaps(), " pixels") + PlanRow("Work", plan->description));
}
} // namespace itk::fastfiltering
