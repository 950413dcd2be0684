/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkOrientedGaussianImageFilterBase_hxx
#define itkOrientedGaussianImageFilterBase_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
void
OrientedGaussianImageFilterBase<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Structure: " << m_Structure << '\n';
  os << indent << "SigmaAcross: " << m_SigmaAcross << '\n';
  os << indent << "SigmaAlong: " << m_SigmaAlong << '\n';
  os << indent << "UseImageSpacing: " << (m_UseImageSpacing ? "On" : "Off") << '\n';
  os << indent << "Border: " << m_Border << '\n';
  os << indent << "Tolerance: " << m_Tolerance << '\n';
  os << indent << "Plan: " << m_Planned.text << '\n';
}

template <typename TInputImage, typename TOutputImage>
void
OrientedGaussianImageFilterBase<TInputImage, TOutputImage>::GenerateOutputInformation()
{
  using namespace fastfiltering;
  Superclass::GenerateOutputInformation();
  const ImageBuffer input = BufferOf(*this->GetInput());
  const ImageBuffer output = BufferOf(*this->GetOutput());
  VerifyImages(*this, input, output);
  Placement space = PlacementOf(*this->GetInput());
  for (unsigned int axis = 0; axis < ImageDimension && !m_UseImageSpacing; ++axis)
  {
    space.axes[axis] = ToVector<double>(this->GetInput()->GetDirection().GetVnlMatrix().get_column(axis));
  }
  OrientedRequest request{ m_Structure, m_SigmaAcross, m_SigmaAlong, m_Tolerance };
  this->AddChannels(request);
  PlanOriented(*this, m_Planned, request, space, input, output, m_Border);
}

template <typename TInputImage, typename TOutputImage>
void
OrientedGaussianImageFilterBase<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  using namespace fastfiltering;
  Request(this->GetInput(), RegionRead(*m_Planned.plan, BufferOf(*this->GetInput()), BufferOf(*this->GetOutput())));
}
} // namespace itk

#endif
