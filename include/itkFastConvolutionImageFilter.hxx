/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastConvolutionImageFilter_hxx
#define itkFastConvolutionImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TKernelImage, typename TOutputImage>
auto
FastConvolutionImageFilter<TInputImage, TKernelImage, TOutputImage>::GetEffectiveKernel() const ->
  typename EffectiveKernelImageType::Pointer
{
  if (!m_Planned.plan)
  {
    return nullptr;
  }
  typename EffectiveKernelImageType::SizeType size{};
  std::copy(m_Planned.kernelSize.begin(), m_Planned.kernelSize.end(), size.begin());
  return fastfiltering::ToImage<EffectiveKernelImageType>(size, m_Planned.effectiveKernel);
}

template <typename TInputImage, typename TKernelImage, typename TOutputImage>
void
FastConvolutionImageFilter<TInputImage, TKernelImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Method: " << m_Method << '\n';
  os << indent << "Tolerance: " << m_Tolerance << '\n';
  os << indent << "SelectedMethod: " << m_Planned.method << '\n';
  os << indent << "ApproximationError: " << m_Planned.error << '\n';
}

template <typename TInputImage, typename TKernelImage, typename TOutputImage>
fastfiltering::OperatorPointer
FastConvolutionImageFilter<TInputImage, TKernelImage, TOutputImage>::MakePlan(
  const fastfiltering::Convolution & convolution)
{
  fastfiltering::PlanFastConvolution(*this, convolution, m_Method, m_Tolerance, m_Planned);
  return m_Planned.plan;
}
} // namespace itk

#endif
