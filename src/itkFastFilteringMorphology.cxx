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
#include "Morphology/Morphology.h"

#include <iomanip>

namespace itk::fastfiltering
{
static_assert(AreTwins(MorphologyOperation::Kind::Closing, Operation::Closing));

namespace
{
Box
WindowOf(const std::vector<SizeValueType> & radius)
{
  return Pad({}, ToIndex(radius, 0));
}

std::vector<double>
ReadWhole(const ImageBuffer & image, const char * name)
{
  const Box box = ToBox(image.largest);
  ElementWindow(box.size, name); // refuses the size first
  return ReadSamples(ToSource(image, {}, name), box);
}

Element
ToElement(const Morphology & morphology)
{
  const bool isBall = morphology.physicalRadius.has_value();
  Element    flat = isBall ? BallElement(*morphology.physicalRadius, morphology.spacing)
                           : Element{ { WindowOf(morphology.kernelRadius), ToVector<double>(morphology.kernel) }, {} };
  if (!morphology.heights)
  {
    return flat;
  }
  return RaisedElement(ToBox(morphology.heights->largest).size,
                       ReadWhole(*morphology.heights, "HeightImage"),
                       isBall || !morphology.kernelIsDefault ? std::optional(flat) : std::nullopt);
}

std::optional<double>
ToBoundary(const Morphology & morphology)
{
  if (!morphology.operation.boundary)
  {
    return std::nullopt;
  }
  const long double given = *morphology.operation.boundary;
  const auto        boundary = static_cast<double>(given);
  const auto        greatest = std::ldexp(1.0L, morphology.input.type.digits) - 1;
  if (morphology.input.type.isInteger && boundary != given && given != greatest)
  {
    Refuse("Boundary is ", std::setprecision(20), given, "; it must be the type's greatest value, or fit in a double.");
  }
  return boundary;
}
} // namespace

void
VerifyRadius(const ProcessObject & filter, const std::vector<SizeValueType> & radius)
{
  Guarded(filter, [&] {
    if (Samples(WindowOf(radius)) > MaximumKernelVolume)
    {
      Refuse("Radius is ", ListText(radius), "; its box must have at most ", MaximumKernelVolume, " pixels.");
    }
  });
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

PlannedMorphology
PlanMorphology(const ProcessObject & filter, const Morphology & morphology)
{
  return Guarded(filter, [&] {
    const MorphologyRequest request{ static_cast<Operation>(morphology.operation.kind),
                                     ToElement(morphology),
                                     ToWorkload(morphology.input, morphology.output),
                                     ToBoundary(morphology),
                                     morphology.operation.safeBorder };
    const auto [plan, window] = PlanMorphology(request);
    return PlannedMorphology{
      plan,
      Text("Shared lines of an element of ", request.element.members.CountTaps(), " pixels: ", plan->Describe(), '.'),
      ToRegion(window, morphology.input.largest.GetImageDimension())
    };
  });
}

ImageIORegion
RegionRead(const PlannedMorphology & planned, const ImageBuffer & input, const ImageBuffer & output)
{
  return ToRegion(Intersect(Dilate(ToBox(output.requested), ToBox(planned.window)), ToBox(input.largest)),
                  input.largest.GetImageDimension());
}
} // namespace itk::fastfiltering
