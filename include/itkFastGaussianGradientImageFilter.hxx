/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastGaussianGradientImageFilter_hxx
#define itkFastGaussianGradientImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
void
FastGaussianGradientImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "UseImageDirection: " << (m_UseImageDirection ? "On" : "Off") << '\n';
}

template <typename TInputImage, typename TOutputImage>
fastfiltering::OperatorPointer
FastGaussianGradientImageFilter<TInputImage, TOutputImage>::MakePlan()
{
  std::vector<std::vector<double>> direction;
  for (unsigned int row = 0; row < TInputImage::ImageDimension && m_UseImageDirection; ++row)
  {
    const double * const values = this->GetInput()->GetDirection()[row];
    direction.emplace_back(values, values + TInputImage::ImageDimension);
  }
  this->GetOutput()->SetNumberOfComponentsPerPixel(TInputImage::ImageDimension);
  return fastfiltering::PlanDerivative(*this, fastfiltering::Derivative::Gradient, this->MakeRequest(), direction);
}
} // namespace itk

#endif
