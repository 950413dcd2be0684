/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastGrayscaleMorphologyImageFilterBase_hxx
#define itkFastGrayscaleMorphologyImageFilterBase_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage, typename TKernel>
fastfiltering::OperatorPointer
FastGrayscaleMorphologyImageFilterBase<TInputImage, TOutputImage, TKernel>::MakePlan(
  const fastfiltering::GivenElement & element,
  const fastfiltering::ImageBuffer &  input,
  const fastfiltering::ImageBuffer &  output) const
{
  const auto heights = fastfiltering::UpdatedBufferOf(this->GetHeightImage(), "HeightImage");
  return fastfiltering::PlanMorphology(*this, this->MakeRequest(), element, heights, input, output);
}

template <typename TInputImage, typename TOutputImage, typename TKernel>
void
FastGrayscaleMorphologyImageFilterBase<TInputImage, TOutputImage, TKernel>::PrintSelf(std::ostream & os,
                                                                                      Indent         indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Algorithm: " << static_cast<int>(m_Algorithm) << '\n';
}
} // namespace itk

#endif
