/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastGaussianGradientMagnitudeImageFilter_hxx
#define itkFastGaussianGradientMagnitudeImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
void
FastGaussianGradientMagnitudeImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "InPlace: " << (m_InPlace ? "On" : "Off") << '\n';
}

template <typename TInputImage, typename TOutputImage>
fastfiltering::OperatorPointer
FastGaussianGradientMagnitudeImageFilter<TInputImage, TOutputImage>::MakePlan()
{
  return fastfiltering::PlanDerivative(*this, fastfiltering::Derivative::GradientMagnitude, this->MakeRequest());
}
} // namespace itk

#endif
