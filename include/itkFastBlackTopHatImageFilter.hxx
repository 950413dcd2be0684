/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastBlackTopHatImageFilter_hxx
#define itkFastBlackTopHatImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage, typename TKernel>
fastfiltering::MorphologyRequest
FastBlackTopHatImageFilter<TInputImage, TOutputImage, TKernel>::MakeRequest() const
{
  fastfiltering::MorphologyRequest request = Superclass::MakeRequest();
  request.isTopHat = true;
  return request;
}
} // namespace itk

#endif
