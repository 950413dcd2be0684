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
  os << indent << "Tolerance: " << m_Tolerance << '\n';
  os << indent << "Plan: " << m_Planned.text << '\n';
}

template <typename TInputImage, typename TOutputImage>
void
OrientedGaussianImageFilterBase<TInputImage, TOutputImage>::GenerateOutputInformation()
{
  using namespace fastfiltering;
  Superclass::GenerateOutputInformation();
  Oriented oriented{ BufferOf(*this->GetInput()),
                     BufferOf(*this->GetOutput()),
                     PlacementOf(*this->GetInput()),
                     m_Structure,
                     m_SigmaAcross,
                     m_SigmaAlong,
                     m_Tolerance };
  VerifyImages(*this, oriented.input, oriented.output);
  for (unsigned int axis = 0; axis < ImageDimension && !m_UseImageSpacing; ++axis)
  {
    oriented.space.axes[axis] = ToVector<double>(this->GetInput()->GetDirection().GetVnlMatrix().get_column(axis));
  }
  this->AddChannels(oriented);
  m_Planned = PlanOriented(*this, oriented);
}

template <typename TInputImage, typename TOutputImage>
void
OrientedGaussianImageFilterBase<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  fastfiltering::RequestInput(*this, *m_Planned.plan);
}
} // namespace itk

#endif
