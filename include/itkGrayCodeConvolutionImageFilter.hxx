/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkGrayCodeConvolutionImageFilter_hxx
#define itkGrayCodeConvolutionImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
void
GrayCodeConvolutionImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "NumberOfKernels: " << m_NumberOfKernels << '\n';
  os << indent << "Tolerance: " << m_Tolerance << '\n';
  os << indent << "NumberOfKernelsUsed: " << m_Planned.count << '\n';
  os << indent << "ApproximationError: " << m_Planned.error << '\n';
  os << indent << "Plan: " << fastfiltering::Describe(m_Planned.plan) << '\n';
}

template <typename TInputImage, typename TOutputImage>
void
GrayCodeConvolutionImageFilter<TInputImage, TOutputImage>::GenerateOutputInformation()
{
  using namespace fastfiltering;
  Superclass::GenerateOutputInformation();
  const ImageBuffer input = BufferOf(*this->GetInput());
  const ImageBuffer output = BufferOf(*this->GetOutput());
  VerifyImages(*this, input, output);
  m_Planned = PlanProjection(
    *this, UpdatedBufferOf(*this->GetKernelImage(), "KernelImage"), m_NumberOfKernels, m_Tolerance, input, output);
}

template <typename TInputImage, typename TOutputImage>
void
GrayCodeConvolutionImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  fastfiltering::RequestInput(*this, *m_Planned.plan);
}

template <typename TInputImage, typename TOutputImage>
void
GrayCodeConvolutionImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  fastfiltering::RunOnInput(*this, *m_Planned.plan);
}
} // namespace itk

#endif
