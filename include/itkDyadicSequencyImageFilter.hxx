/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkDyadicSequencyImageFilter_hxx
#define itkDyadicSequencyImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
void
DyadicSequencyImageFilter<TInputImage, TOutputImage>::SetPreset(PresetEnum preset)
{
  this->ForgetMember();
  this->SetBandGains({});
  fastfiltering::SetIfChanged(*this, m_Preset, preset);
}

template <typename TInputImage, typename TOutputImage>
DyadicSequencyImageFilter<TInputImage, TOutputImage>::DyadicSequencyImageFilter()
  : Superclass(8)
{}

template <typename TInputImage, typename TOutputImage>
void
DyadicSequencyImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Preset: " << m_Preset << '\n';
  os << indent << "BandGains: " << fastfiltering::Printed(m_BandGains) << '\n';
}

template <typename TInputImage, typename TOutputImage>
fastfiltering::OperatorPointer
DyadicSequencyImageFilter<TInputImage, TOutputImage>::MakePlan(const fastfiltering::TransformFamily & family)
{
  return fastfiltering::PlanDyadic(*this, family, this->MakeDyadicRequest());
}

template <typename TInputImage, typename TOutputImage>
fastfiltering::DyadicFilter
DyadicSequencyImageFilter<TInputImage, TOutputImage>::MakeDyadicRequest() const
{
  const bool own = this->HasMember() || m_BandGains != decltype(m_BandGains)(ImageDimension);
  return { own ? std::nullopt : std::optional(m_Preset), m_BandGains };
}
} // namespace itk

#endif
