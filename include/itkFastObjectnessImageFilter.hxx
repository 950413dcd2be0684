/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastObjectnessImageFilter_hxx
#define itkFastObjectnessImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
FastObjectnessImageFilter<TInputImage, TOutputImage>::FastObjectnessImageFilter()
{
  this->AddOptionalInputName("MaskImage");
  this->ProcessObject::SetOutput("Scale", Self::MakeOutput(std::string("Scale")));
}

template <typename TInputImage, typename TOutputImage>
DataObject::Pointer
FastObjectnessImageFilter<TInputImage, TOutputImage>::MakeOutput(const ProcessObject::DataObjectIdentifierType & name)
{
  return name == "Scale" ? DataObject::Pointer(ScaleImageType::New()) : Superclass::MakeOutput(name);
}

template <typename TInputImage, typename TOutputImage>
void
FastObjectnessImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "SigmaMinimum: " << m_SigmaMinimum << '\n';
  os << indent << "SigmaMaximum: " << m_SigmaMaximum << '\n';
  os << indent << "NumberOfSigmaSteps: " << m_NumberOfSigmaSteps << '\n';
  os << indent << "Measure: " << m_Measure << '\n';
  os << indent << "ObjectDimension: " << m_ObjectDimension << '\n';
  os << indent << "BrightObject: " << (m_BrightObject ? "On" : "Off") << '\n';
  os << indent << "Alpha: " << m_Alpha << '\n';
  os << indent << "Beta: " << m_Beta << '\n';
  os << indent << "Gamma: " << m_Gamma << '\n';
  os << indent << "ScaleObjectnessMeasure: " << (m_ScaleObjectnessMeasure ? "On" : "Off") << '\n';
  os << indent << "GenerateScaleOutput: " << (m_GenerateScaleOutput ? "On" : "Off") << '\n';
}

template <typename TInputImage, typename TOutputImage>
void
FastObjectnessImageFilter<TInputImage, TOutputImage>::VerifyInputInformation() const
{
  fastfiltering::VerifySameGrid(*this, this->GetMaskImage(), "MaskImage");
}

template <typename TInputImage, typename TOutputImage>
void
FastObjectnessImageFilter<TInputImage, TOutputImage>::GenerateOutputInformation()
{
  using namespace fastfiltering;
  Superclass::GenerateOutputInformation();
  ObjectnessRequest request{ m_Measure, m_ObjectDimension, m_BrightObject,          m_Alpha,
                             m_Beta,    m_Gamma,           m_ScaleObjectnessMeasure };
  request.series = { m_SigmaMinimum, m_SigmaMaximum, m_NumberOfSigmaSteps };
  request.givesScale = m_GenerateScaleOutput;
  this->m_Plan = PlanObjectness(
    *this, this->MakeRequest(), request, BufferOf(*this->GetInput()), BufferOf(*this->GetOutput()), this->GetBorder());
}

template <typename TInputImage, typename TOutputImage>
void
FastObjectnessImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  using namespace fastfiltering;
  const ImageIORegion read = RequestInput(*this, *this->m_Plan);
  Request(this->GetMaskImage(),
          this->GetMaskImage() == this->GetInput() ? read : ToIORegion(this->GetOutput()->GetRequestedRegion()));
}

template <typename TInputImage, typename TOutputImage>
void
FastObjectnessImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  using namespace fastfiltering;
  const auto               mask = ScalarBufferOf(this->GetMaskImage(), "MaskImage");
  std::vector<ImageBuffer> outputs{ Allocate(*this->GetOutput()) };
  m_GenerateScaleOutput ? outputs.push_back(Allocate(*this->GetScaleOutput())) : this->GetScaleOutput()->Initialize();
  Run(*this, *this->m_Plan, { BufferOf(*this->GetInput()) }, outputs, {}, mask);
}
} // namespace itk

#endif
