/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastGaussianDerivativeImageFilter_hxx
#define itkFastGaussianDerivativeImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
void
FastGaussianDerivativeImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Order: " << m_Order << '\n';
}

template <typename TInputImage, typename TOutputImage>
fastfiltering::Gaussian
FastGaussianDerivativeImageFilter<TInputImage, TOutputImage>::MakeRequest() const
{
  fastfiltering::Gaussian gaussian = Superclass::MakeRequest();
  gaussian.order = fastfiltering::ToVector<unsigned int>(m_Order);
  return gaussian;
}
} // namespace itk

#endif
