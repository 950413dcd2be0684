/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkOrientedGaussianImageFilter_h
#define itkOrientedGaussianImageFilter_h

#include "FastFilteringDetail/Parameters.h"
#include "itkOrientedGaussianImageFilterBase.h"

namespace itk
{
/** \class OrientedGaussianImageFilter
 * \brief The signed response of one long, thin Gaussian filter, at any orientation; in 2-D it may be curved.
 *
 * \sa OrientedGaussianImageFilterBase, OrientedGaussianBankImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TOutputImage = fastfiltering::RealImage<TInputImage>>
class ITK_TEMPLATE_EXPORT OrientedGaussianImageFilter
  : public OrientedGaussianImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(OrientedGaussianImageFilter);

  using Self = OrientedGaussianImageFilter;
  using Superclass = OrientedGaussianImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(OrientedGaussianImageFilter);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;
  using OrientationType = Vector<double, ImageDimension>;

  /** A physical vector: the normal of an Edge or Sheet, and otherwise the tangent. An edge responds positively if it is
   * brighter that way. This replaces any Angle. By default it is the first axis, or in 2-D an Angle of 0. */
  void
  SetOrientation(const OrientationType & orientation)
  {
    fastfiltering::SetIfChanged(*this, m_Orientation, std::optional(orientation));
  }
  OrientationType
  GetOrientation() const
  {
    OrientationType fromAngle{};
    const double    angle = m_Angle + (this->HasTangent() ? Math::pi_over_2 : 0);
    fromAngle[ImageDimension - 1] = ImageDimension == 2 ? std::sin(angle) : 0;
    fromAngle[0] = ImageDimension == 2 ? std::cos(angle) : 1;
    return m_Orientation.value_or(fromAngle);
  }

  /** In 2-D, the angle of the normal from the first physical axis, in radians. This replaces any Orientation. */
  void
  SetAngle(double angle)
  {
    fastfiltering::SetIfChanged(*this, m_Orientation, {});
    fastfiltering::SetIfChanged(*this, m_Angle, angle);
  }
  double
  GetAngle() const
  {
    if (!m_Orientation)
    {
      return m_Angle;
    }
    const OrientationType given = this->GetOrientation();
    const double          y = ImageDimension == 2 ? given[ImageDimension - 1] : 0;
    return this->HasTangent() ? std::atan2(-given[0], y) : std::atan2(y, given[0]);
  }

  /** In 2-D, one over the radius of the structure, whose centre lies that far along the normal; 0 by default.
   * At most 1 / SigmaAlong in magnitude. */
  itkSetMacro(Curvature, double);
  itkGetConstMacro(Curvature, double);

protected:
  OrientedGaussianImageFilter() = default;
  ~OrientedGaussianImageFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Orientation: " << this->GetOrientation() << '\n';
    os << indent << "Angle: " << this->GetAngle() << '\n';
    os << indent << "Curvature: " << m_Curvature << '\n';
  }

  void
  AddChannels(fastfiltering::Oriented & oriented) const override
  {
    if (!m_Orientation && !(ImageDimension == 2 ? std::isfinite(m_Angle) : m_Angle == 0))
    {
      throw fastfiltering::Refusal(this->GetNameOfClass(),
                                   "Angle is ",
                                   m_Angle,
                                   "; it must be finite, and outside 2-D you must set Orientation instead.");
    }
    oriented.orientation = fastfiltering::ToVector<double>(this->GetOrientation());
    oriented.curvatures = { m_Curvature };
  }

  void
  GenerateData() override
  {
    using namespace fastfiltering;
    Run(*this, *this->Planned().plan, BufferOf(*this->GetInput()), {}, { Allocate(*this->GetOutput()) });
  }

private:
  bool
  HasTangent() const
  {
    using Structure = OrientedGaussianImageFilterEnums::Structure;
    return ImageDimension == 2 &&
           (this->GetStructure() == Structure::Line || this->GetStructure() == Structure::Smooth);
  }

  std::optional<OrientationType> m_Orientation{};
  double                         m_Angle{ 0 };
  double                         m_Curvature{ 0 };
};
} // namespace itk

#endif
