/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#include "FastFilteringDetail/Morphology.h"

#include "Core/Text.h"
#include "Engine/Rows.h"
#include "itkFastFilteringConversion.h"
#include "Median/Median.h"
#include "Morphology/Morphology.h"

#include <iomanip>

namespace itk::fastfiltering
{

namespace
{
std::vector<double>
ReadWhole(const ImageBuffer & image, const char * name)
{
  const Box box = ToBox(image.largest);
  ElementWindow(box.size, name); // refuses the size first
  return ReadSamples(ToSource(image, name), box);
}

Element
ToElement(const GivenElement & given, const std::optional<ImageBuffer> & heights = {})
{
  const bool isBall = given.physicalRadius.has_value();
  Element element = isBall ? BallElement(*given.physicalRadius, given.spacing)
                           : Element{ { Pad({}, ToIndex(given.kernelRadius, 0)), ToVector<double>(given.kernel) }, {} };
  if (heights)
  {
    element = RaisedElement(ToBox(heights->largest).size,
                            ReadWhole(*heights, "HeightImage"),
                            isBall || !given.kernelIsDefault ? std::optional(element) : std::nullopt);
  }
  if (element.members.CountTaps() == 0)
  {
    Refuse(heights ? "HeightImage" : "Kernel",
           " leaves the structuring element with 0 pixels; it must have at least one.");
  }
  return element;
}

void
VerifyBoundary(long double given, const ComponentType & type)
{
  const auto boundary = static_cast<double>(given);
  const auto greatest = std::ldexp(1.0L, type.digits) - 1;
  if (type.isInteger && boundary != given && given != greatest)
  {
    Refuse("Boundary is ", std::setprecision(20), given, "; it must be the type's greatest value, or fit in a double.");
  }
}
} // namespace

void
VerifyRadius(const ProcessObject & filter, const std::vector<SizeValueType> & radius)
{
  Guarded(filter, [&] { ToWindow(radius); });
}

std::vector<uint8_t>
ReadElement(const ProcessObject & filter, const ImageBuffer & image)
{
  return Guarded(filter, [&] {
    const Kernel given{ ElementWindow(ToBox(image.largest).size, "Kernel"), ReadWhole(image, "Kernel") };
    if (!std::isfinite(given.Norm()))
    {
      Refuse("The magnitudes in Kernel sum to ", given.Norm(), "; every value must be finite.");
    }
    const std::vector<double> weights = given.Padded(Hull(given.window, Mirror(given.window))).weights;
    std::vector<uint8_t>      members(weights.size());
    std::transform(weights.begin(), weights.end(), members.begin(), [](double weight) { return weight != 0; });
    return members;
  });
}

OperatorPointer
PlanMorphology(const ProcessObject &              filter,
               const MorphologyRequest &          request,
               const GivenElement &               element,
               const std::optional<ImageBuffer> & heights,
               const ImageBuffer &                input,
               const ImageBuffer &                output)
{
  return Guarded(filter, [&] {
    VerifyBoundary(request.boundary.value_or(0), input.type);
    return PlanMorphology(request, ToElement(element, heights), ToWorkload(input, output));
  });
}

OperatorPointer
PlanBinaryMorphology(const ProcessObject & filter,
                     const BinaryRequest & request,
                     const GivenElement &  element,
                     const ImageBuffer &   input,
                     const ImageBuffer &   output)
{
  return Guarded(filter,
                 [&] { return PlanBinaryMorphology(request, ToElement(element).members, ToWorkload(input, output)); });
}

OperatorPointer
PlanMedian(const ProcessObject & filter,
           double                rank,
           BorderRule            border,
           const GivenElement &  element,
           const ImageBuffer &   input,
           const ImageBuffer &   output)
{
  return Guarded(filter,
                 [&] { return PlanMedian(ToElement(element).members, rank, ToWorkload(input, output, { border })); });
}
} // namespace itk::fastfiltering
