/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastGrayscaleErodeImageFilter_hxx
#define itkFastGrayscaleErodeImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage, typename TKernel>
void
FastGrayscaleErodeImageFilter<TInputImage, TOutputImage, TKernel>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Boundary: " << +m_Boundary << '\n';
}

template <typename TInputImage, typename TOutputImage, typename TKernel>
fastfiltering::MorphologyRequest
FastGrayscaleErodeImageFilter<TInputImage, TOutputImage, TKernel>::MakeRequest() const
{
  return { fastfiltering::Operation::Erode,
           m_Boundary == DefaultBoundary ? std::nullopt : std::optional<long double>(m_Boundary),
           true };
}
} // namespace itk

#endif
