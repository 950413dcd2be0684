/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastGaussianFeaturesImageFilter_hxx
#define itkFastGaussianFeaturesImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
void
FastGaussianFeaturesImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Features: " << fastfiltering::Printed(m_Features) << '\n';
}

template <typename TInputImage, typename TOutputImage>
void
FastGaussianFeaturesImageFilter<TInputImage, TOutputImage>::GenerateOutputInformation()
{
  using namespace fastfiltering;
  Superclass::GenerateOutputInformation();
  m_ComponentNames = FeatureNames(*this, this->MakeRequest(), m_Features);
  this->GetOutput()->SetNumberOfComponentsPerPixel(this->GetNumberOfFeatures());
  this->m_Plan = PlanFeatures(*this,
                              this->MakeRequest(),
                              m_Features,
                              BufferOf(*this->GetInput()),
                              BufferOf(*this->GetOutput()),
                              this->GetBorder());
}

template <typename TInputImage, typename TOutputImage>
void
FastGaussianFeaturesImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  fastfiltering::RequestInput(*this, *this->m_Plan);
}

template <typename TInputImage, typename TOutputImage>
void
FastGaussianFeaturesImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  fastfiltering::VerifyFeaturesFit(*this, fastfiltering::BufferOf(*this->GetOutput()));
  fastfiltering::RunOnInput(*this, *this->m_Plan);
}
} // namespace itk

#endif
