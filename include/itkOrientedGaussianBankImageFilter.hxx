/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkOrientedGaussianBankImageFilter_hxx
#define itkOrientedGaussianBankImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
double
OrientedGaussianBankImageFilter<TInputImage, TOutputImage>::EstimateScratchBytes()
{
  this->GetOutput()->UpdateOutputInformation();
  return fastfiltering::ScratchBytes(*this, *this->Planned().plan, fastfiltering::BufferOf(*this->GetOutput()));
}

template <typename TInputImage, typename TOutputImage>
OrientedGaussianBankImageFilter<TInputImage, TOutputImage>::OrientedGaussianBankImageFilter()
{
  this->AddOptionalInputName("MaskImage");
  for (const char * name : { "Orientation", "Curvature", "Scale", "Responses", fastfiltering::BankImageName })
  {
    this->ProcessObject::SetOutput(name, Self::MakeOutput(std::string(name)));
  }
}

template <typename TInputImage, typename TOutputImage>
DataObject::Pointer
OrientedGaussianBankImageFilter<TInputImage, TOutputImage>::MakeOutput(
  const ProcessObject::DataObjectIdentifierType & name)
{
  if (name == "Orientation")
  {
    return OrientationImageType::New().GetPointer();
  }
  if (name == fastfiltering::BankImageName)
  {
    return TInputImage::New().GetPointer();
  }
  if (name == "Responses")
  {
    return ResponsesImageType::New().GetPointer();
  }
  return name == "Curvature" || name == "Scale" ? DataObject::Pointer(DetailImageType::New())
                                                : Superclass::MakeOutput(name);
}

template <typename TInputImage, typename TOutputImage>
void
OrientedGaussianBankImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "NumberOfOrientations: " << m_NumberOfOrientations << '\n';
  os << indent << "Curvatures: " << fastfiltering::Printed(m_Curvatures) << '\n';
  os << indent << "Scales: " << fastfiltering::Printed(m_Scales) << '\n';
  os << indent << "Polarity: " << m_Polarity << '\n';
  os << indent << "Selectivity: " << m_Selectivity << '\n';
  os << indent << "GenerateChannelOutputs: " << (m_GenerateChannelOutputs ? "On" : "Off") << '\n';
  os << indent << "GenerateResponsesOutput: " << (m_GenerateResponsesOutput ? "On" : "Off") << '\n';
}

template <typename TInputImage, typename TOutputImage>
void
OrientedGaussianBankImageFilter<TInputImage, TOutputImage>::VerifyInputInformation() const
{
  fastfiltering::VerifySameGrid(*this, this->GetMaskImage(), "MaskImage");
}

template <typename TInputImage, typename TOutputImage>
void
OrientedGaussianBankImageFilter<TInputImage, TOutputImage>::AddChannels(fastfiltering::OrientedRequest & request) const
{
  request.orientationCount = m_NumberOfOrientations;
  request.curvatures = m_Curvatures;
  request.scales = m_Scales;
  request.polarity = m_Polarity;
  request.selectivity = m_Selectivity;
  request.refines = m_GenerateChannelOutputs;
}

template <typename TInputImage, typename TOutputImage>
void
OrientedGaussianBankImageFilter<TInputImage, TOutputImage>::GenerateOutputInformation()
{
  Superclass::GenerateOutputInformation();
  this->GetResponsesOutput()->SetVectorLength(this->GetNumberOfChannels());
  EncapsulateMetaData(this->GetSharedImage()->GetMetaDataDictionary(),
                      fastfiltering::BankImageName,
                      m_GenerateChannelOutputs ? this->Planned().plan : nullptr);
}

template <typename TInputImage, typename TOutputImage>
void
OrientedGaussianBankImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  Superclass::GenerateInputRequestedRegion();
  fastfiltering::Request(this->GetMaskImage(),
                         fastfiltering::ToIORegion(this->GetMaskImage() == this->GetInput()
                                                     ? this->GetInput()->GetRequestedRegion()
                                                     : this->GetOutput()->GetRequestedRegion()));
}

template <typename TInputImage, typename TOutputImage>
void
OrientedGaussianBankImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  using namespace fastfiltering;
  const auto mask = ScalarBufferOf(this->GetMaskImage(), "MaskImage");
  const auto made = [](auto * output, bool wanted) -> std::optional<ImageBuffer> {
    if (wanted)
    {
      return Allocate(*output);
    }
    output->Initialize();
    return std::nullopt;
  };
  if (m_GenerateResponsesOutput)
  {
    VerifyResponses(*this, BufferOf(*this->GetResponsesOutput()));
  }
  Run(*this,
      *this->Planned().plan,
      BufferOf(*this->GetInput()),
      mask,
      { Allocate(*this->GetOutput()),
        made(this->GetOrientationOutput(), m_GenerateChannelOutputs),
        made(this->GetCurvatureOutput(), m_GenerateChannelOutputs && ImageDimension == 2),
        made(this->GetScaleOutput(), m_GenerateChannelOutputs),
        made(this->GetResponsesOutput(), m_GenerateResponsesOutput) });
  m_GenerateChannelOutputs ? this->GetSharedImage()->Graft(this->GetInput()) : this->GetSharedImage()->Initialize();
}
} // namespace itk

#endif
