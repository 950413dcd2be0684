/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkOrientedGaussianImageFilter_hxx
#define itkOrientedGaussianImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
auto
OrientedGaussianImageFilter<TInputImage, TOutputImage>::GetOrientation() const -> OrientationType
{
  OrientationType fromAngle{};
  const double    angle = m_Angle + (this->HasTangent() ? Math::pi_over_2 : 0);
  fromAngle[ImageDimension - 1] = ImageDimension == 2 ? std::sin(angle) : 0;
  fromAngle[0] = ImageDimension == 2 ? std::cos(angle) : 1;
  return m_Orientation.value_or(fromAngle);
}

template <typename TInputImage, typename TOutputImage>
double
OrientedGaussianImageFilter<TInputImage, TOutputImage>::GetAngle() const
{
  if (!m_Orientation)
  {
    return m_Angle;
  }
  const OrientationType given = this->GetOrientation();
  const double          y = ImageDimension == 2 ? given[ImageDimension - 1] : 0;
  return this->HasTangent() ? std::atan2(-given[0], y) : std::atan2(y, given[0]);
}

template <typename TInputImage, typename TOutputImage>
void
OrientedGaussianImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Orientation: " << this->GetOrientation() << '\n';
  os << indent << "Angle: " << this->GetAngle() << '\n';
  os << indent << "Curvature: " << m_Curvature << '\n';
}

template <typename TInputImage, typename TOutputImage>
void
OrientedGaussianImageFilter<TInputImage, TOutputImage>::AddChannels(fastfiltering::OrientedRequest & request) const
{
  if (!m_Orientation && !(ImageDimension == 2 ? std::isfinite(m_Angle) : m_Angle == 0))
  {
    throw fastfiltering::Refusal(this->GetNameOfClass(),
                                 "Angle is ",
                                 m_Angle,
                                 "; it must be finite, and outside 2-D you must set Orientation instead.");
  }
  request.orientation = fastfiltering::ToPerAxis(this->GetOrientation());
  request.curvatures = { m_Curvature };
}

template <typename TInputImage, typename TOutputImage>
void
OrientedGaussianImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  using namespace fastfiltering;
  Run(*this, *this->Planned().plan, BufferOf(*this->GetInput()), {}, { Allocate(*this->GetOutput()) });
}

template <typename TInputImage, typename TOutputImage>
bool
OrientedGaussianImageFilter<TInputImage, TOutputImage>::HasTangent() const
{
  using Structure = OrientedGaussianImageFilterEnums::Structure;
  return ImageDimension == 2 && (this->GetStructure() == Structure::Line || this->GetStructure() == Structure::Smooth);
}
} // namespace itk

#endif
