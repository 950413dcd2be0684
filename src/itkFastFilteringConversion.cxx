/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#include "itkFastFilteringConversion.h"

#include "Core/Memory.h"
#include "Core/Text.h"
#include "Engine/Rows.h"

namespace itk::fastfiltering
{

namespace
{
SampleType
ToSampleType(const ComponentType & component)
{
  for (auto number = static_cast<int>(SampleType::Bool); number <= static_cast<int>(SampleType::LongDouble); ++number)
  {
    const auto         type = static_cast<SampleType>(number);
    const SampleTraits traits = TraitsOf(type);
    if (traits.digits == component.digits && traits.isInteger == component.isInteger &&
        traits.isSigned == component.isSigned)
    {
      return type;
    }
  }
  Refuse("A pixel's components have ", component.digits, " binary digits; they must be of a standard arithmetic type.");
}

} // namespace

Box
ToBox(const ImageIORegion & region)
{
  Box box;
  std::copy(region.GetIndex().begin(), region.GetIndex().end(), box.start.begin());
  std::copy(region.GetSize().begin(), region.GetSize().end(), box.size.begin());
  return box;
}

ImageIORegion
ToRegion(const Box & box, unsigned int dimension)
{
  ImageIORegion region(dimension);
  std::copy_n(box.start.begin(), dimension, region.GetModifiableIndex().begin());
  std::copy_n(box.size.begin(), dimension, region.GetModifiableSize().begin());
  return region;
}

Box
ToWindow(const std::vector<SizeValueType> & radius)
{
  const Box window = Pad({}, ToIndex(radius, 0));
  if (Samples(window) > MaximumKernelVolume)
  {
    Refuse("Radius is ", ListText(radius), "; its box must have at most ", MaximumKernelVolume, " pixels.");
  }
  return window;
}

View
ToView(const ImageBuffer & image, const char * name)
{
  const Box requested = ToBox(image.requested);
  const Box buffered = image.data != nullptr ? ToBox(image.buffered) : Box{ {}, { 0, 1, 1, 1, 1, 1, 1, 1 } };
  if (const Box held = Intersect(requested, buffered); held.size != requested.size)
  {
    Refuse(name,
           " has ",
           Volume(held.size),
           " of the ",
           Volume(requested.size),
           " pixels that are needed in its buffer; it must be allocated, or come from a pipeline.");
  }
  return View::Dense(image.data, ToSampleType(image.type), image.components, buffered).Cropped(requested);
}

Source
ToSource(const ImageBuffer & image, const char * name)
{
  return { ToView(image, name), ToBox(image.largest), {} };
}

View
ToTarget(const ImageBuffer & image)
{
  const View target = ToView(image, "Output");
  AdviseHugePages(target.data, Volume(target.box.size) * target.strides[0]);
  return target;
}

Placement
ToPlacement(const Grid & grid, unsigned int dimension)
{
  Placement placement{ ToRegion(grid.region, dimension), { grid.origin.begin(), grid.origin.begin() + dimension }, {} };
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    placement.axes.emplace_back(grid.axes[axis].begin(), grid.axes[axis].begin() + dimension);
  }
  return placement;
}

std::array<Grid::Point, MaximumDimension>
ToAxes(const Placement & placement)
{
  std::array<Grid::Point, MaximumDimension> axes{};
  for (std::size_t axis = 0; axis < placement.axes.size(); ++axis)
  {
    std::copy(placement.axes[axis].begin(), placement.axes[axis].end(), axes.at(axis).begin());
  }
  return axes;
}

void
VerifyIndices(const ImageIORegion & largest)
{
  for (unsigned int axis = 0; axis < largest.GetImageDimension(); ++axis)
  {
    // Halos and blocks reach beyond the image, and pyramids place their nodes between indices, in doubles.
    if (std::abs(static_cast<double>(largest.GetIndex(axis))) > 0x1p48 ||
        static_cast<double>(largest.GetSize(axis)) > 0x1p48)
    {
      Refuse("Input has ", RegionText(largest), "; an index must be within 2^48 of 0, and a size at most 2^48.");
    }
  }
}

void
VerifyFits(const ImageBuffer & output, const char * advice)
{
  const Box    box = ToBox(output.requested);
  const double bytes =
    Samples(box) * output.components * static_cast<double>(TraitsOf(ToSampleType(output.type)).bytes);
  if (bytes > PhysicalMemoryBytes())
  {
    Refuse("The output, of size ",
           SizeText(box.size),
           " with ",
           output.components,
           " components, takes ",
           bytes / 1e9,
           " GB; this machine has ",
           PhysicalMemoryBytes() / 1e9,
           " GB. ",
           advice);
  }
}

std::string
RegionText(const ImageIORegion & region)
{
  const Box box = ToBox(region);
  return Text("size ", SizeText(box.size), " from index ", IndexText(box.start, region.GetImageDimension()));
}

Workload
ToWorkload(const ImageBuffer & input, const ImageBuffer & output, const Border & border)
{
  if (border.rule > BorderRule::Zero)
  {
    Refuse("Border is ", static_cast<int>(border.rule), "; it must be Replicate, Reflect, Mirror, Periodic or Zero.");
  }
  // A constant of variable length that was never set has no components, and is zero.
  if (!border.constant.empty() && border.constant.size() != input.components)
  {
    Refuse("The constant of BoundaryCondition has ",
           border.constant.size(),
           " components; it must have ",
           input.components,
           ", as the input does.");
  }
  return { ToSampleType(input.type),
           ToSampleType(output.type),
           ToBox(output.largest).size,
           border.rule,
           border.callback || border.constant != std::vector<double>(border.constant.size()) };
}

Kernel
ReadKernel(const ImageBuffer & image, const char * name)
{
  ConvolutionWindow(ToBox(image.largest).size, name); // refuses the size first
  const Source source = ToSource(image, name);
  return ConvolutionKernel(source.view.box.size, ReadSamples(source, source.view.box), name);
}

Kernel
ReadTable(const ImageBuffer & image, const char * name)
{
  Kernel table = ReadKernel(image, name);
  table.window.start = {};
  std::reverse(table.weights.begin(), table.weights.end());
  return table;
}

std::ostream &
PrintEnumerator(std::ostream & out, const char * scope, std::initializer_list<const char *> names, unsigned int value)
{
  return value < names.size() ? out << scope << "::" << names.begin()[value] : out << "INVALID VALUE FOR " << scope;
}
} // namespace itk::fastfiltering
