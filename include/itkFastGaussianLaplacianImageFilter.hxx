/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastGaussianLaplacianImageFilter_hxx
#define itkFastGaussianLaplacianImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
fastfiltering::OperatorPointer
FastGaussianLaplacianImageFilter<TInputImage, TOutputImage>::MakePlan()
{
  return fastfiltering::PlanDerivative(*this, fastfiltering::Derivative::Laplacian, this->MakeRequest());
}
} // namespace itk

#endif
