/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastScaleSpaceImageFilterBase_h
#define itkFastScaleSpaceImageFilterBase_h

#include "FastFilteringDetail/Gaussian.h"
#include "FastFilteringDetail/Parameters.h"
#include "itkImageToImageFilter.h"

namespace itk
{
/** \class FastScaleSpaceImageFilterBase
 * \brief The parameters of filters that take Gaussian derivatives of a scalar image at several scales.
 *
 * The scales are worked one after another, so memory does not grow with their number.
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TOutputImage>
class ITK_TEMPLATE_EXPORT FastScaleSpaceImageFilterBase : public ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastScaleSpaceImageFilterBase);

  using Self = FastScaleSpaceImageFilterBase;
  using Superclass = ImageToImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkOverrideGetNameOfClassMacro(FastScaleSpaceImageFilterBase);

  using BorderEnum = FastFilteringEnums::Border;

  /** The sigmas of the Gaussians. By default the list is empty, for 1, 2 and 4 pixels of the finest spacing. */
  void
  SetScales(const std::vector<double> & values)
  {
    fastfiltering::SetIfChanged(*this, m_Scales, values);
  }
  std::vector<double>
  GetScales() const
  {
    return m_Scales;
  }

  /** Whether lengths are in physical units, as by default, or in pixels. */
  itkSetMacro(UseImageSpacing, bool);
  itkGetConstMacro(UseImageSpacing, bool);
  itkBooleanMacro(UseImageSpacing);

  /** What lies outside the image: Replicate (aaa|abc), the default; Reflect (cba|abc), as in SciPy; Mirror (dcb|abc),
   * as in OpenCV; Periodic; or Zero. */
  itkSetEnumMacro(Border, BorderEnum);
  itkGetEnumMacro(Border, BorderEnum);
  fastFilteringEnumeratorMacro(Border, Replicate);
  fastFilteringEnumeratorMacro(Border, Reflect);
  fastFilteringEnumeratorMacro(Border, Mirror);
  fastFilteringEnumeratorMacro(Border, Periodic);
  fastFilteringEnumeratorMacro(Border, Zero);

  /** The most by which the impulse response of each derivative may differ from the true one, over its peak. From 1e-10
   * to 0.1; 1e-3 by default. */
  itkSetMacro(Tolerance, double);
  itkGetConstMacro(Tolerance, double);

  /** How the last update was computed. It is meant for people, and its wording may change. */
  std::string
  GetPlan() const
  {
    return fastfiltering::Describe(m_Plan);
  }

protected:
  FastScaleSpaceImageFilterBase() = default;
  ~FastScaleSpaceImageFilterBase() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  fastfiltering::ScaleSpaceRequest
  MakeRequest() const;

  fastfiltering::OperatorPointer m_Plan{};

private:
  std::vector<double> m_Scales{};
  bool                m_UseImageSpacing{ true };
  BorderEnum          m_Border{ BorderEnum::Replicate };
  double              m_Tolerance{ 1e-3 };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastScaleSpaceImageFilterBase.hxx"
#endif

#endif
