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
  for (const char * name : { "Orientation", "Scale", fastfiltering::BankImageName })
  {
    this->ProcessObject::SetInput(name, named(name));
  }
  if constexpr (ImageDimension == 2)
  {
    this->ProcessObject::SetInput("Curvature", named("Curvature"));
  }
}

template <typename TInputImage, typename TOutputImage>
void
OrientedPeakImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Threshold: " << m_Threshold << '\n';
  os << indent << "MinimumContinuity: " << m_MinimumContinuity << '\n';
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
  if (!this->BankPlan())
  {
    throw fastfiltering::Refusal(this->GetNameOfClass(),
                                 "Bank is not set, or its GenerateChannelOutputs is off; it must be an "
                                 "OrientedGaussianBankImageFilter that makes them.");
  }
  if (std::isnan(m_Threshold))
  {
    throw fastfiltering::Refusal(this->GetNameOfClass(), "Threshold is nan; it must be a number.");
  }
  if (!(m_MinimumContinuity >= 0 && m_MinimumContinuity <= 1))
  {
    throw fastfiltering::Refusal(
      this->GetNameOfClass(), "MinimumContinuity is ", m_MinimumContinuity, "; it must be from 0 to 1.");
  }
}

template <typename TInputImage, typename TOutputImage>
void
OrientedPeakImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  // One filter makes them all, so they must be asked for alike.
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
  const auto scalars = [this](const char * name) {
    return ScalarBufferOf(static_cast<const ImageBase<ImageDimension> *>(ProcessObject::GetInput(name)), name);
  };
  const std::vector<double> values =
    FindPeaks(*this,
              *this->BankPlan(),
              { m_Threshold, m_MinimumContinuity },
              { BufferOf(*this->GetInput()), BufferOf(orientation), scalars("Curvature"), scalars("Scale") },
              scalars(BankImageName).value(),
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
fastfiltering::OrientedPlanPointer
OrientedPeakImageFilter<TInputImage, TOutputImage>::BankPlan() const
{
  fastfiltering::OrientedPlanPointer plan;
  if (const DataObject * image = ProcessObject::GetInput(fastfiltering::BankImageName))
  {
    ExposeMetaData(image->GetMetaDataDictionary(), fastfiltering::BankImageName, plan);
  }
  return plan;
}
} // namespace itk

#endif
