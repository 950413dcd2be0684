/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastGaussianImageFilter_hxx
#define itkFastGaussianImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
void
FastGaussianImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "FilterDimensionality: " << m_FilterDimensionality << '\n';
  os << indent << "InPlace: " << (m_InPlace ? "On" : "Off") << '\n';
}

template <typename TInputImage, typename TOutputImage>
void
FastGaussianImageFilter<TInputImage, TOutputImage>::VerifyInputInformation() const
{
  fastfiltering::VerifySameGrid(*this, this->GetMaskImage(), "MaskImage");
}

template <typename TInputImage, typename TOutputImage>
auto
FastGaussianImageFilter<TInputImage, TOutputImage>::GetMask() const -> const ImageBase<ImageDimension> *
{
  return this->GetMaskImage();
}

template <typename TInputImage, typename TOutputImage>
fastfiltering::GaussianRequest
FastGaussianImageFilter<TInputImage, TOutputImage>::MakeRequest() const
{
  fastfiltering::GaussianRequest request = Superclass::MakeRequest();
  for (unsigned int axis = m_FilterDimensionality; axis < ImageDimension; ++axis)
  {
    request.sigma[axis] = 0;
  }
  return request;
}
} // namespace itk

#endif
