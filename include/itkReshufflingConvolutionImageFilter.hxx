/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkReshufflingConvolutionImageFilter_hxx
#define itkReshufflingConvolutionImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TKernelImage, typename TOutputImage>
void
ReshufflingConvolutionImageFilter<TInputImage, TKernelImage, TOutputImage>::PrintSelf(std::ostream & os,
                                                                                      Indent         indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Access: " << m_Access << '\n';
  os << indent << "NumberOfLevels: " << m_NumberOfLevels << '\n';
  os << indent << "Redundancy: " << m_Redundancy << '\n';
  os << indent << "ErrorBound: " << m_ErrorBound << '\n';
}

template <typename TInputImage, typename TKernelImage, typename TOutputImage>
fastfiltering::OperatorPointer
ReshufflingConvolutionImageFilter<TInputImage, TKernelImage, TOutputImage>::MakePlan(
  const fastfiltering::Convolution & convolution)
{
  const auto planned = fastfiltering::PlanReshufflingConvolution(*this, convolution, m_Access, m_NumberOfLevels);
  m_Redundancy = planned.redundancy;
  m_ErrorBound = planned.errorBound;
  return planned.plan;
}
} // namespace itk

#endif
