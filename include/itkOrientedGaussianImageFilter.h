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
  GetOrientation() const;

  /** In 2-D, the angle of the normal from the first physical axis, in radians. This replaces any Orientation. */
  void
  SetAngle(double angle)
  {
    fastfiltering::SetIfChanged(*this, m_Orientation, {});
    fastfiltering::SetIfChanged(*this, m_Angle, angle);
  }
  double
  GetAngle() const;

  /** In 2-D, one over the radius of the structure, whose centre lies that far along the normal; 0 by default.
   * At most 1 / SigmaAlong in magnitude. */
  itkSetMacro(Curvature, double);
  itkGetConstMacro(Curvature, double);

protected:
  OrientedGaussianImageFilter() = default;
  ~OrientedGaussianImageFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  void
  AddChannels(fastfiltering::OrientedRequest & request) const override;

  void
  GenerateData() override;

private:
  bool
  HasTangent() const;

  std::optional<OrientationType> m_Orientation{};
  double                         m_Angle{ 0 };
  double                         m_Curvature{ 0 };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkOrientedGaussianImageFilter.hxx"
#endif

#endif
