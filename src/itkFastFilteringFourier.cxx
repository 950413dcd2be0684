/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#include "itkFastFilteringFourier.h"

#include "Core/Costs.h"

#include "itkComplexToComplexFFTImageFilter.h"
#include "itkImage.h"

namespace itk::fastfiltering
{
namespace
{
template <typename T, unsigned int VDimension>
using FilterType = ComplexToComplexFFTImageFilter<Image<std::complex<T>, VDimension>>;

template <typename T, unsigned int VDimension = FourierBackEnd::MaximumRank>
FourierTransform<T>
MakeFilter(const std::vector<Coordinate> & lengths)
{
  if constexpr (VDimension > 1)
  {
    if (lengths.size() < VDimension)
    {
      return MakeFilter<T, VDimension - 1>(lengths);
    }
  }
  Size<VDimension> size{};
  std::copy_n(lengths.begin(), VDimension, size.begin());
  const auto image = Image<std::complex<T>, VDimension>::New();
  const auto filter = FilterType<T, VDimension>::New();
  filter->SetNumberOfWorkUnits(1); // It runs inside a worker, where waiting for the pool could deadlock.
  filter->SetInput(image);
  return [image, filter, size](std::complex<T> * data) {
    image->SetRegions(size); // Under ITK's GlobalReleaseDataFlag, each update empties the image.
    image->GetPixelContainer()->SetImportPointer(data, image->GetBufferedRegion().GetNumberOfPixels());
    image->Modified();
    filter->Update();
    return filter->GetOutput()->GetBufferPointer();
  };
}

/** The class that the factories would make for a transform, or nothing. */
template <typename T>
std::string
RegisteredName()
{
  const auto filter = ObjectFactory<FilterType<T, 3>>::Create();
  if (!filter)
  {
    return {};
  }
  filter->UnRegister(); // as New() does
  return filter->GetNameOfClass();
}
} // namespace

std::optional<FourierBackEnd>
FindFourierBackEnd()
{
  const std::string name = RegisteredName<float>();
  if (name.empty() || RegisteredName<double>().empty())
  {
    return std::nullopt;
  }
  const std::string maker = name.substr(0, name.find("ComplexToComplex"));
  return FourierBackEnd{ MakeFilter<float>,
                         MakeFilter<double>,
                         maker == "Vnl" ? cost::VnlFourierStep : cost::FourierStep,
                         maker,
                         maker == "Vnl" };
}
} // namespace itk::fastfiltering
