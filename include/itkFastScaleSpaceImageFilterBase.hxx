/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastScaleSpaceImageFilterBase_hxx
#define itkFastScaleSpaceImageFilterBase_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
void
FastScaleSpaceImageFilterBase<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Scales: " << fastfiltering::Printed(m_Scales) << '\n';
  os << indent << "UseImageSpacing: " << (m_UseImageSpacing ? "On" : "Off") << '\n';
  os << indent << "Border: " << m_Border << '\n';
  os << indent << "Tolerance: " << m_Tolerance << '\n';
  os << indent << "Plan: " << fastfiltering::Describe(m_Plan) << '\n';
}

template <typename TInputImage, typename TOutputImage>
fastfiltering::ScaleSpaceRequest
FastScaleSpaceImageFilterBase<TInputImage, TOutputImage>::MakeRequest() const
{
  return { m_Scales, fastfiltering::SpacingOf(*this->GetInput(), m_UseImageSpacing), m_Tolerance };
}
} // namespace itk

#endif
