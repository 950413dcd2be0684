/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastGaussianImageFilterBase_hxx
#define itkFastGaussianImageFilterBase_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
void
FastGaussianImageFilterBase<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "SigmaArray: " << m_SigmaArray << '\n';
  os << indent << "UseImageSpacing: " << (m_UseImageSpacing ? "On" : "Off") << '\n';
  os << indent << "NormalizeAcrossScale: " << (m_NormalizeAcrossScale ? "On" : "Off") << '\n';
  os << indent << "Tolerance: " << m_Tolerance << '\n';
  os << indent << "Plan: " << m_Planned.text << '\n';
}

template <typename TInputImage, typename TOutputImage>
void
FastGaussianImageFilterBase<TInputImage, TOutputImage>::GenerateOutputInformation()
{
  using namespace fastfiltering;
  Superclass::GenerateOutputInformation();
  VerifyImages(*this, BufferOf(*this->GetInput()), BufferOf(*this->GetOutput()));
  m_Planned = PlanGaussian(*this, this->MakeRequest());
}

template <typename TInputImage, typename TOutputImage>
void
FastGaussianImageFilterBase<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  fastfiltering::Request(this->GetMask(), fastfiltering::RequestInput(*this, *m_Planned.step));
}

template <typename TInputImage, typename TOutputImage>
void
FastGaussianImageFilterBase<TInputImage, TOutputImage>::GenerateData()
{
  fastfiltering::Run(*this, *m_Planned.step, fastfiltering::ScalarBufferOf(this->GetMask(), "MaskImage"));
}

template <typename TInputImage, typename TOutputImage>
fastfiltering::Gaussian
FastGaussianImageFilterBase<TInputImage, TOutputImage>::MakeRequest() const
{
  using namespace fastfiltering;
  Gaussian gaussian{ BufferOf(*this->GetInput()),
                     BufferOf(*this->GetOutput()),
                     ToVector<double>(m_SigmaArray),
                     SpacingOf(*this->GetInput(), m_UseImageSpacing),
                     m_Tolerance };
  gaussian.normalizeAcrossScale = m_NormalizeAcrossScale;
  gaussian.masked = this->GetMask() != nullptr;
  return gaussian;
}
} // namespace itk

#endif
