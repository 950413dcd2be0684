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
fastfiltering::GaussianRequest
FastGaussianDerivativeImageFilter<TInputImage, TOutputImage>::MakeRequest() const
{
  fastfiltering::GaussianRequest request = Superclass::MakeRequest();
  request.orders = { fastfiltering::ToIndex(m_Order, 0) };
  return request;
}
} // namespace itk

#endif
