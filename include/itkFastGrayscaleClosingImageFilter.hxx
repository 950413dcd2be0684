/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastGrayscaleClosingImageFilter_hxx
#define itkFastGrayscaleClosingImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage, typename TKernel>
void
FastGrayscaleClosingImageFilter<TInputImage, TOutputImage, TKernel>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "SafeBorder: " << (m_SafeBorder ? "On" : "Off") << '\n';
}

template <typename TInputImage, typename TOutputImage, typename TKernel>
fastfiltering::MorphologyRequest
FastGrayscaleClosingImageFilter<TInputImage, TOutputImage, TKernel>::MakeRequest() const
{
  return { fastfiltering::Operation::Closing, std::nullopt, m_SafeBorder };
}
} // namespace itk

#endif
