/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringBridge_h
#define itkFastFilteringBridge_h

#include "FastFilteringExport.h"
#include "itkFastFilteringMacro.h"
#include "itkImage.h"
#include "itkImageIORegion.h"
#include "itkProcessObject.h"
#include "itkVectorImage.h"

#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

/** Internal: how the filters reach the compiled algorithms. Pixel type and dimension are run-time values here. */
namespace itk::fastfiltering
{
class Plan;
class Step;
using PlanPointer = std::shared_ptr<const Plan>;
using StepPointer = std::shared_ptr<const Step>;

struct PlannedStep
{
  StepPointer step;
  std::string text;
};

template <typename TImage>
using ComponentOf = typename NumericTraits<typename TImage::PixelType>::ValueType;

template <typename TImage>
using RealComponentOf = std::conditional_t<std::is_same_v<ComponentOf<TImage>, double>, double, float>;

/** The default output of filters whose results are not of the input's type. */
template <typename TImage>
using RealImage = std::conditional_t<std::is_arithmetic_v<typename TImage::PixelType>,
                                     Image<RealComponentOf<TImage>, TImage::ImageDimension>,
                                     VectorImage<RealComponentOf<TImage>, TImage::ImageDimension>>;

/** The type of a pixel's components, as std::numeric_limits gives it. */
struct ComponentType
{
  int  digits;
  bool isInteger;
  bool isSigned;
};

struct ImageBuffer
{
  void *        data;
  ComponentType type;
  unsigned int  components;
  ImageIORegion largest;
  ImageIORegion buffered;
  ImageIORegion requested;
};

/** Where the pixels of an image lie, in physical space or in the indices of an input: n is at origin + n[a] axes[a]. */
struct Placement
{
  ImageIORegion                    region;
  std::vector<double>              origin;
  std::vector<std::vector<double>> axes;
};

/** What lies outside the largest possible region of an input. */
struct Boundary
{
  enum class Rule : uint8_t
  {
    Replicate,
    Constant,
    Periodic,
    Callback
  };

  Rule                                                                        rule{ Rule::Replicate };
  std::vector<double>                                                         constant{};
  std::function<double(const IndexValueType * index, unsigned int component)> callback{};
};

/** Refuses an empty input, and an output with another number of components. */
FastFiltering_EXPORT void
VerifyImages(const ProcessObject & filter, const ImageBuffer & input, const ImageBuffer & output);

/** Fills the requested region of the output on the filter's threads, with progress and abort. */
FastFiltering_EXPORT void
Run(ProcessObject &     filter,
    const Plan &        plan,
    const ImageBuffer & input,
    const Boundary &    boundary,
    const ImageBuffer & output);

/** The pixels of the input that a step reads for the requested region of the output. */
FastFiltering_EXPORT ImageIORegion
RegionRead(const Step & step, const ImageBuffer & input, const ImageBuffer & output);

/** Runs a step likewise. Where a mask is zero, the input counts for nothing. */
FastFiltering_EXPORT void
Run(ProcessObject &                    filter,
    const Step &                       step,
    const ImageBuffer &                input,
    const ImageBuffer &                output,
    const std::optional<ImageBuffer> & mask = {});

/** Refuses a second input that is not on the first one's grid. `name` is the parameter's. */
FastFiltering_EXPORT void
VerifySameGrid(const ProcessObject & filter, const Placement & first, const Placement & second, const char * name);

/** Makes all filters do their long work through `runner`. Python's wrapping releases its lock there. */
FastFiltering_EXPORT void
SetRunner(void (*runner)(const std::function<void()> & work));

template <unsigned int VDimension>
ImageIORegion
Describe(const ImageRegion<VDimension> & region)
{
  static_assert(VDimension <= 8, "FastFiltering takes images of up to 8 dimensions");
  ImageIORegion described(VDimension);
  ImageIORegionAdaptor<VDimension>::Convert(region, described, {});
  return described;
}

template <unsigned int VDimension>
ImageRegion<VDimension>
ToImageRegion(const ImageIORegion & described)
{
  ImageRegion<VDimension> region;
  ImageIORegionAdaptor<VDimension>::Convert(described, region, {});
  return region;
}

template <typename TImage, typename = typename TImage::InternalPixelType>
ImageBuffer
Describe(const TImage & image)
{
  using InternalPixelType = typename TImage::InternalPixelType;
  using Limits = std::numeric_limits<ComponentOf<TImage>>;
  static_assert(std::is_base_of_v<Image<InternalPixelType, TImage::ImageDimension>, TImage> ||
                  std::is_base_of_v<VectorImage<InternalPixelType, TImage::ImageDimension>, TImage>,
                "FastFiltering reads the buffer of an itk::Image or itk::VectorImage; cast an adaptor first");
  static_assert(Limits::is_specialized && std::is_trivially_destructible_v<InternalPixelType>,
                "A pixel must be a number or a fixed array of numbers; use itk::VectorImage for other lengths");
  return { const_cast<InternalPixelType *>(image.GetBufferPointer()),
           { Limits::digits, Limits::is_integer, Limits::is_signed },
           image.GetNumberOfComponentsPerPixel(),
           Describe(image.GetLargestPossibleRegion()),
           Describe(image.GetBufferedRegion()),
           Describe(image.GetRequestedRegion()) };
}

template <unsigned int VDimension, typename TPixel, typename... TOthers>
ImageBuffer
DescribeAsOneOf(const ImageBase<VDimension> & image, const char * name)
{
  if (const auto * typed = dynamic_cast<const Image<TPixel, VDimension> *>(&image))
  {
    return Describe(*typed);
  }
  if constexpr (sizeof...(TOthers) > 0)
  {
    return DescribeAsOneOf<VDimension, TOthers...>(image, name);
  }
  else
  {
    itkGenericExceptionMacro(<< name << " is an itk::" << image.GetNameOfClass() << " with "
                             << image.GetNumberOfComponentsPerPixel()
                             << " components per pixel; it must be an itk::Image of scalars.");
  }
}

/** For inputs that may have any scalar type, such as kernels. `name` is the parameter's. */
template <unsigned int VDimension>
ImageBuffer
DescribeScalars(const ImageBase<VDimension> & image, const char * name)
{
  return DescribeAsOneOf<VDimension,
                         float,
                         double,
                         unsigned char,
                         short,
                         unsigned short,
                         int,
                         unsigned int,
                         long,
                         unsigned long,
                         long long,
                         unsigned long long,
                         char,
                         signed char,
                         bool,
                         long double>(image, name);
}

/** The same for an input that may be absent. */
template <unsigned int VDimension>
std::optional<ImageBuffer>
DescribeScalars(const ImageBase<VDimension> * image, const char * name)
{
  return image ? std::optional(DescribeScalars(*image, name)) : std::nullopt;
}

/** The same for a small input whose values decide the output's information, and so are needed early. */
template <unsigned int VDimension>
ImageBuffer
UpdateAndDescribe(const ImageBase<VDimension> & image, const char * name)
{
  if (image.GetSource())
  {
    image.GetSource()->UpdateLargestPossibleRegion();
  }
  ImageBuffer described = DescribeScalars(image, name);
  described.requested = described.largest;
  return described;
}

template <unsigned int VDimension>
std::optional<ImageBuffer>
UpdateAndDescribe(const ImageBase<VDimension> * image, const char * name)
{
  return image ? std::optional(UpdateAndDescribe(*image, name)) : std::nullopt;
}

template <typename TValue, typename TArray>
std::vector<TValue>
ToVector(const TArray & array)
{
  return std::vector<TValue>(array.begin(), array.end());
}

/** Asks the pipeline for a region of an input, if there is one. */
template <unsigned int VDimension>
void
Request(const ImageBase<VDimension> * input, const ImageIORegion & region)
{
  if (input)
  {
    const_cast<ImageBase<VDimension> *>(input)->SetRequestedRegion(ToImageRegion<VDimension>(region));
  }
}

/** In physical space. */
template <unsigned int VDimension>
Placement
PlacementOf(const ImageBase<VDimension> & image)
{
  Placement placement{ Describe(image.GetLargestPossibleRegion()), ToVector<double>(image.GetOrigin()), {} };
  for (unsigned int axis = 0; axis < VDimension; ++axis)
  {
    placement.axes.push_back(
      ToVector<double>(image.GetDirection().GetVnlMatrix().get_column(axis) * image.GetSpacing()[axis]));
  }
  return placement;
}

/** For an input that may be absent. */
template <unsigned int VDimension>
void
VerifySameGrid(const ProcessObject &         filter,
               const ImageBase<VDimension> & first,
               const ImageBase<VDimension> * second,
               const char *                  name)
{
  if (second)
  {
    VerifySameGrid(filter, PlacementOf(first), PlacementOf(*second), name);
  }
}

/** Gives an output its region and geometry. */
template <unsigned int VDimension>
void
Place(ImageBase<VDimension> & output, const ImageBase<VDimension> & input, const Placement & placement)
{
  ContinuousIndex<double, VDimension>           origin;
  typename ImageBase<VDimension>::SpacingType   spacing;
  typename ImageBase<VDimension>::DirectionType direction;
  for (unsigned int axis = 0; axis < VDimension; ++axis)
  {
    origin[axis] = placement.origin[axis];
    Vector<double, VDimension> step;
    for (unsigned int row = 0; row < VDimension; ++row)
    {
      step[row] = placement.axes[axis][row] * input.GetSpacing()[row];
    }
    const Vector<double, VDimension> physical = input.GetDirection() * step;
    const bool turns = std::count(step.begin(), step.end(), 0.0) < VDimension - 1 || step[axis] <= 0;
    spacing[axis] = turns ? physical.GetNorm() : step[axis];
    for (unsigned int row = 0; row < VDimension; ++row)
    {
      direction[row][axis] = turns ? physical[row] / spacing[axis] : input.GetDirection()[row][axis];
    }
  }
  output.SetLargestPossibleRegion(ToImageRegion<VDimension>(placement.region));
  output.SetOrigin(input.template TransformContinuousIndexToPhysicalPoint<double>(origin));
  output.SetSpacing(spacing);
  output.SetDirection(direction);
}

/** Otherwise, after a failure, the pipeline could take a half-made buffer for the result of an earlier update. */
FastFiltering_EXPORT void
ReleaseOutputs(ProcessObject & filter);

/** Allocates the requested region of an output. */
template <typename TImage>
ImageBuffer
Allocate(TImage & output)
{
  output.SetBufferedRegion(output.GetRequestedRegion());
  try
  {
    output.Allocate();
  }
  catch (...)
  {
    ReleaseOutputs(*output.GetSource());
    throw;
  }
  return Describe(output);
}

template <typename TFilter>
void
Run(TFilter & filter, const Plan & plan, const Boundary & boundary = {})
{
  Run(filter, plan, Describe(*filter.GetInput()), boundary, Allocate(*filter.GetOutput()));
}
} // namespace itk::fastfiltering

#endif
