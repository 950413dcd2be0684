/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastRichardsonLucyDeconvolutionImageFilter_hxx
#define itkFastRichardsonLucyDeconvolutionImageFilter_hxx

#include <utility>

namespace itk
{
template <typename TInputImage, typename TOutputImage>
void
FastRichardsonLucyDeconvolutionImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "NumberOfIterations: " << m_NumberOfIterations << '\n';
  os << indent << "Normalize: " << (m_Normalize ? "On" : "Off") << '\n';
  os << indent << "Tolerance: " << m_Tolerance << '\n';
  os << indent << "StopIteration: " << (m_StopIteration ? "On" : "Off") << '\n';
  os << indent << "Iteration: " << m_Iteration << '\n';
  os << indent << "Plan: " << this->GetPlan() << '\n';
}

template <typename TInputImage, typename TOutputImage>
void
FastRichardsonLucyDeconvolutionImageFilter<TInputImage, TOutputImage>::GenerateOutputInformation()
{
  using namespace fastfiltering;
  Superclass::GenerateOutputInformation();
  const ImageBuffer input = BufferOf(*this->GetInput());
  const ImageBuffer output = BufferOf(*this->GetOutput());
  VerifyImages(*this, input, output);
  const Convolution convolution{ input, output, UpdatedBufferOf(*this->GetKernelImage(), "KernelImage"), {}, false };
  m_Plan = PlanRichardsonLucy(*this, convolution, m_Tolerance, m_NumberOfIterations, [this](unsigned int number) {
    m_Iteration = number;
    this->InvokeEvent(IterationEvent());
    const bool proceeds = !std::exchange(m_StopIteration, false);
    m_Iteration += proceeds ? 1 : 0;
    return proceeds;
  });
}

template <typename TInputImage, typename TOutputImage>
void
FastRichardsonLucyDeconvolutionImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  fastfiltering::RequestInput(*this, *m_Plan);
}

template <typename TInputImage, typename TOutputImage>
void
FastRichardsonLucyDeconvolutionImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  m_Iteration = 0;
  const fastfiltering::OperatorPointer plan = m_Plan; // An observer may cause another to be made.
  fastfiltering::RunOnInput(*this, *plan);
}
} // namespace itk

#endif
