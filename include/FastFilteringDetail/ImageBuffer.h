/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringImageBuffer_h
#define itkFastFilteringImageBuffer_h

#include "FastFilteringDetail/Refusal.h"
#include "FastFilteringDetail/Types.h"
#include "itkImage.h"
#include "itkImageIORegion.h"
#include "itkProcessObject.h"
#include "itkVectorImage.h"

#include <algorithm>
#include <limits>
#include <optional>
#include <vector>

/** Internal: images as the compiled algorithms take them, with pixel type and dimension as run-time values. */
namespace itk::fastfiltering
{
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

template <unsigned int VDimension>
ImageIORegion
ToIORegion(const ImageRegion<VDimension> & region)
{
  static_assert(VDimension <= MaximumDimension, "FastFiltering takes images of up to 8 dimensions");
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
BufferOf(const TImage & image)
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
           ToIORegion(image.GetLargestPossibleRegion()),
           ToIORegion(image.GetBufferedRegion()),
           ToIORegion(image.GetRequestedRegion()) };
}

template <unsigned int VDimension, typename TPixel, typename... TOthers>
ImageBuffer
BufferAsOneOf(const ImageBase<VDimension> & image, const char * name)
{
  if (const auto * typed = dynamic_cast<const Image<TPixel, VDimension> *>(&image))
  {
    return BufferOf(*typed);
  }
  if constexpr (sizeof...(TOthers) > 0)
  {
    return BufferAsOneOf<VDimension, TOthers...>(image, name);
  }
  else
  {
    throw Refusal("FastFiltering",
                  name,
                  " is an itk::",
                  image.GetNameOfClass(),
                  " with ",
                  image.GetNumberOfComponentsPerPixel(),
                  " components per pixel; it must be an itk::Image of scalars.");
  }
}

/** For inputs that may have any scalar type, such as kernels. `name` is the parameter's. */
template <unsigned int VDimension>
ImageBuffer
ScalarBufferOf(const ImageBase<VDimension> & image, const char * name)
{
  return BufferAsOneOf<VDimension,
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
ScalarBufferOf(const ImageBase<VDimension> * image, const char * name)
{
  return image ? std::optional(ScalarBufferOf(*image, name)) : std::nullopt;
}

/** The same for a small input whose values decide the output's information, and so are needed early. */
template <unsigned int VDimension>
ImageBuffer
UpdatedBufferOf(const ImageBase<VDimension> & image, const char * name)
{
  if (image.GetSource())
  {
    image.GetSource()->UpdateLargestPossibleRegion();
  }
  ImageBuffer described = ScalarBufferOf(image, name);
  described.requested = described.largest;
  return described;
}

template <unsigned int VDimension>
std::optional<ImageBuffer>
UpdatedBufferOf(const ImageBase<VDimension> * image, const char * name)
{
  return image ? std::optional(UpdatedBufferOf(*image, name)) : std::nullopt;
}

template <typename TValue, typename TArray>
std::vector<TValue>
ToVector(const TArray & array)
{
  return std::vector<TValue>(array.begin(), array.end());
}

/** One value for each axis, and zeros on the axes that the image lacks. */
template <typename TList>
auto
ToPerAxis(const TList & values)
{
  PerAxis<std::decay_t<decltype(*values.begin())>> all{};
  std::copy(values.begin(), values.end(), all.begin());
  return all;
}

/** The same for lengths, with `beyond` on those axes. Lengths that are too long to be valid stay too long. */
template <typename TList>
Index
ToIndex(const TList & lengths, Coordinate beyond)
{
  Index index{};
  index.fill(beyond);
  std::transform(lengths.begin(), lengths.end(), index.begin(), [](std::uintmax_t length) {
    return static_cast<Coordinate>(std::min<std::uintmax_t>(length, std::numeric_limits<Coordinate>::max() / 4));
  });
  return index;
}
} // namespace itk::fastfiltering

#endif
