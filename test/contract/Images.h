#pragma once

#include "FastFilteringDetail/Bridge.h"
#include "itkImageSource.h"
#include "reference/Array.h"

namespace reference
{
template <unsigned int VDimension>
Box
BoxOf(const itk::ImageRegion<VDimension> & region)
{
  Box box;
  std::copy_n(region.GetIndex().begin(), VDimension, box.start.begin());
  std::copy_n(region.GetSize().begin(), VDimension, box.size.begin());
  return box;
}

template <unsigned int VDimension>
itk::ImageRegion<VDimension>
RegionOf(const Box & box)
{
  itk::ImageRegion<VDimension> region;
  std::copy_n(box.start.begin(), VDimension, region.GetModifiableIndex().begin());
  std::copy_n(box.size.begin(), VDimension, region.GetModifiableSize().begin());
  return region;
}

template <typename TImage>
void
Fill(TImage & image, const Field & field)
{
  auto *           sample = reinterpret_cast<ComponentOf<TImage> *>(image.GetBufferPointer());
  const Coordinate components = image.GetNumberOfComponentsPerPixel();
  ForEachPosition(BoxOf(image.GetBufferedRegion()), 0, [&](const Index & position) {
    for (Coordinate component = 0; component < components; ++component)
    {
      *sample++ = static_cast<ComponentOf<TImage>>(field(position, component));
    }
  });
}

template <typename TImage>
typename TImage::Pointer
ToImage(const Array & array)
{
  auto image = TImage::New();
  image->SetRegions(RegionOf<TImage::ImageDimension>(array.box));
  image->SetNumberOfComponentsPerPixel(array.components);
  image->Allocate();
  Fill(*image, std::cref(array));
  return image;
}

template <typename TImage>
Array
ToArray(const TImage & image)
{
  const auto * samples = reinterpret_cast<const ComponentOf<TImage> *>(image.GetBufferPointer());
  const Box    box = BoxOf(image.GetBufferedRegion());
  return { box, std::vector<double>(samples, samples + Volume(box.size) * image.GetNumberOfComponentsPerPixel()) };
}

/** An upstream filter that buffers only what it is asked for. */
template <typename TImage>
class FieldSource : public itk::ImageSource<TImage>
{
public:
  using Self = FieldSource;
  using Pointer = itk::SmartPointer<Self>;
  itkNewMacro(Self);

  /** Holds the region, the geometry and the number of components. */
  typename TImage::Pointer information = TImage::New();
  Field                    field;

protected:
  void
  GenerateOutputInformation() override
  {
    this->GetOutput()->CopyInformation(information);
  }

  void
  GenerateData() override
  {
    this->AllocateOutputs();
    Fill(*this->GetOutput(), field);
  }
};
} // namespace reference
