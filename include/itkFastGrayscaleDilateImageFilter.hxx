/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastGrayscaleDilateImageFilter_hxx
#define itkFastGrayscaleDilateImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage, typename TKernel>
void
FastGrayscaleDilateImageFilter<TInputImage, TOutputImage, TKernel>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Boundary: " << +m_Boundary << '\n';
}

template <typename TInputImage, typename TOutputImage, typename TKernel>
fastfiltering::MorphologyRequest
FastGrayscaleDilateImageFilter<TInputImage, TOutputImage, TKernel>::MakeRequest() const
{
  return { fastfiltering::Operation::Dilate,
           m_Boundary == DefaultBoundary ? std::nullopt : std::optional<long double>(m_Boundary),
           true };
}
} // namespace itk

#endif
