/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastGrayscaleOpeningImageFilter_hxx
#define itkFastGrayscaleOpeningImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage, typename TKernel>
void
FastGrayscaleOpeningImageFilter<TInputImage, TOutputImage, TKernel>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "SafeBorder: " << (m_SafeBorder ? "On" : "Off") << '\n';
}

template <typename TInputImage, typename TOutputImage, typename TKernel>
fastfiltering::MorphologyRequest
FastGrayscaleOpeningImageFilter<TInputImage, TOutputImage, TKernel>::MakeRequest() const
{
  return { fastfiltering::Operation::Opening, std::nullopt, m_SafeBorder };
}
} // namespace itk

#endif
