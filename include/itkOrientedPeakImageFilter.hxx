/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkOrientedPeakImageFilter_hxx
#define itkOrientedPeakImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
void
OrientedPeakImageFilter<TInputImage, TOutputImage>::SetBank(ImageSource<TInputImage> * bank)
{
  const auto named = [bank](const std::string & name) -> DataObject * {
    const auto names = bank ? bank->GetOutputNames() : ProcessObject::NameArray();
    const auto place = static_cast<std::size_t>(std::find(names.begin(), names.end(), name) - names.begin());
    return place < names.size() ? bank->GetOutputs()[place].GetPointer() : nullptr;
  };
  this->SetInput(bank ? bank->GetOutput() : nullptr);
  this->ProcessObject::SetInput("Orientation", named("Orientation"));
  this->ProcessObject::SetInput("Scale", named("Scale"));
}

template <typename TInputImage, typename TOutputImage>
void
OrientedPeakImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Threshold: " << m_Threshold << '\n';
  os << indent << "NumberOfPoints: " << m_Points->GetNumberOfPoints() << '\n';
}

template <typename TInputImage, typename TOutputImage>
void
OrientedPeakImageFilter<TInputImage, TOutputImage>::VerifyPreconditions() const
{
  if (!this->GetInput())
  {
    throw fastfiltering::Refusal(this->GetNameOfClass(),
                                 "Bank is not set; it must be an OrientedGaussianBankImageFilter.");
  }
  Superclass::VerifyPreconditions();
}

template <typename TInputImage, typename TOutputImage>
void
OrientedPeakImageFilter<TInputImage, TOutputImage>::VerifyInputInformation() const
{
  if (this->Structure() < 0)
  {
    throw fastfiltering::Refusal(this->GetNameOfClass(),
                                 "Bank is not set, or its GenerateChannelOutputs is off; it must be an "
                                 "OrientedGaussianBankImageFilter that makes them.");
  }
  if (std::isnan(m_Threshold))
  {
    throw fastfiltering::Refusal(this->GetNameOfClass(), "Threshold is nan; it must be a number.");
  }
}

template <typename TInputImage, typename TOutputImage>
void
OrientedPeakImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  // One filter makes all three, so they must be asked for alike.
  auto region = this->GetOutput()->GetRequestedRegion();
  region.PadByRadius(1);
  region.Crop(this->GetInput()->GetLargestPossibleRegion());
  for (const auto & input : this->GetInputs())
  {
    fastfiltering::Request(static_cast<const ImageBase<ImageDimension> *>(input.GetPointer()),
                           fastfiltering::ToIORegion(region));
  }
}

template <typename TInputImage, typename TOutputImage>
void
OrientedPeakImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  using namespace fastfiltering;
  const auto & orientation =
    static_cast<const Image<Vector<float, ImageDimension>, ImageDimension> &>(*ProcessObject::GetInput("Orientation"));
  const auto & scale = static_cast<const Image<float, ImageDimension> &>(*ProcessObject::GetInput("Scale"));
  const std::vector<double> values =
    FindPeaks(*this,
              PlacementOf(*this->GetInput()),
              this->Structure(),
              m_Threshold,
              { BufferOf(*this->GetInput()), BufferOf(orientation), {}, BufferOf(scale) },
              Allocate(*this->GetOutput()));
  m_Points->SetPoints(PointSetType::PointsContainer::New());
  m_Points->SetPointData(PointSetType::PointDataContainer::New());
  for (std::size_t first = 0, id = 0; first < values.size(); first += 2 * ImageDimension + 2, ++id)
  {
    ContinuousIndex<double, ImageDimension> index;
    Array<double>                           data(ImageDimension + 2);
    std::copy_n(&values[first], ImageDimension, index.begin());
    std::copy_n(&values[first + ImageDimension], data.size(), data.begin());
    m_Points->SetPoint(id, this->GetInput()->template TransformContinuousIndexToPhysicalPoint<double>(index));
    m_Points->SetPointData(id, data);
  }
}

template <typename TInputImage, typename TOutputImage>
int
OrientedPeakImageFilter<TInputImage, TOutputImage>::Structure() const
{
  int structure = -1;
  if (const DataObject * orientation = ProcessObject::GetInput("Orientation"))
  {
    ExposeMetaData(orientation->GetMetaDataDictionary(), fastfiltering::StructureKey, structure);
  }
  return structure;
}
} // namespace itk

#endif
