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
  os << indent << "Border: " << m_Border << '\n';
  os << indent << "Tolerance: " << m_Tolerance << '\n';
  os << indent << "Plan: " << fastfiltering::Describe(m_Plan) << '\n';
}

template <typename TInputImage, typename TOutputImage>
void
FastGaussianImageFilterBase<TInputImage, TOutputImage>::GenerateOutputInformation()
{
  Superclass::GenerateOutputInformation();
  m_Plan = this->MakePlan();
}

template <typename TInputImage, typename TOutputImage>
fastfiltering::OperatorPointer
FastGaussianImageFilterBase<TInputImage, TOutputImage>::MakePlan()
{
  using namespace fastfiltering;
  const ImageBuffer input = BufferOf(*this->GetInput());
  const ImageBuffer output = BufferOf(*this->GetOutput());
  VerifyImages(*this, input, output);
  return PlanGaussian(*this, this->MakeRequest(), input, output, m_Border);
}

template <typename TInputImage, typename TOutputImage>
void
FastGaussianImageFilterBase<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  fastfiltering::Request(this->GetMask(), fastfiltering::RequestInput(*this, *m_Plan));
}

template <typename TInputImage, typename TOutputImage>
void
FastGaussianImageFilterBase<TInputImage, TOutputImage>::GenerateData()
{
  fastfiltering::RunOnInput(*this, *m_Plan, {}, fastfiltering::ScalarBufferOf(this->GetMask(), "MaskImage"));
}

template <typename TInputImage, typename TOutputImage>
fastfiltering::GaussianRequest
FastGaussianImageFilterBase<TInputImage, TOutputImage>::MakeRequest() const
{
  using namespace fastfiltering;
  GaussianRequest request{ ToVector<double>(m_SigmaArray),
                           SpacingOf(*this->GetInput(), m_UseImageSpacing),
                           m_Tolerance };
  request.normalizeAcrossScale = m_NormalizeAcrossScale;
  request.masked = this->GetMask() != nullptr;
  return request;
}
} // namespace itk

#endif
