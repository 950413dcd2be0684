/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkSequencyImageFilter_hxx
#define itkSequencyImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
void
SequencyImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Plan: " << fastfiltering::Describe(m_Plan) << '\n';
}

template <typename TInputImage, typename TOutputImage>
void
SequencyImageFilter<TInputImage, TOutputImage>::GenerateOutputInformation()
{
  using namespace fastfiltering;
  Superclass::GenerateOutputInformation();
  const ImageBuffer input = BufferOf(*this->GetInput());
  const ImageBuffer output = BufferOf(*this->GetOutput());
  VerifyImages(*this, input, output);
  m_Plan = PlanSequency(*this, UpdatedBufferOf(*this->GetGainImage(), "GainImage"), input, output);
}

template <typename TInputImage, typename TOutputImage>
void
SequencyImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  fastfiltering::RequestInput(*this, *m_Plan);
}

template <typename TInputImage, typename TOutputImage>
void
SequencyImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  fastfiltering::RunOnInput(*this, *m_Plan);
}
} // namespace itk

#endif
