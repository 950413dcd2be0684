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
#include "itkImage.h"
#include "itkImageIORegion.h"
#include "itkProcessObject.h"
#include "itkVectorImage.h"

#include <functional>
#include <limits>
#include <memory>
#include <vector>

/** Internal: how the filters reach the compiled algorithms. Pixel type and dimension are run-time values here. */
namespace itk::fastfiltering
{
class Plan;
using PlanPointer = std::shared_ptr<const Plan>;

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
  using Limits = std::numeric_limits<typename NumericTraits<typename TImage::PixelType>::ValueType>;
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

/** Allocates the requested region of an output. */
template <typename TImage>
ImageBuffer
Allocate(TImage & output)
{
  output.SetBufferedRegion(output.GetRequestedRegion());
  output.Allocate();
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
