/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastGaussianHessianImageFilter_hxx
#define itkFastGaussianHessianImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
fastfiltering::OperatorPointer
FastGaussianHessianImageFilter<TInputImage, TOutputImage>::MakePlan()
{
  this->GetOutput()->SetNumberOfComponentsPerPixel(TInputImage::ImageDimension * (TInputImage::ImageDimension + 1) / 2);
  return fastfiltering::PlanDerivative(*this, fastfiltering::Derivative::Hessian, this->MakeRequest());
}
} // namespace itk

#endif
