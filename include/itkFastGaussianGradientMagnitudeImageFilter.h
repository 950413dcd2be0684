/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastGaussianGradientMagnitudeImageFilter_h
#define itkFastGaussianGradientMagnitudeImageFilter_h

#include "itkFastGaussianImageFilterBase.h"

namespace itk
{
/** \class FastGaussianGradientMagnitudeImageFilter
 * \brief The length of a scalar image's gradient, at the scale of a Gaussian.
 *
 * It takes the place of GradientMagnitudeRecursiveGaussianImageFilter, and stores none of the derivatives.
 *
 * \sa FastGaussianImageFilterBase, FastGaussianGradientImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TOutputImage = fastfiltering::RealImage<TInputImage>>
class ITK_TEMPLATE_EXPORT FastGaussianGradientMagnitudeImageFilter
  : public FastGaussianImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastGaussianGradientMagnitudeImageFilter);

  using Self = FastGaussianGradientMagnitudeImageFilter;
  using Superclass = FastGaussianImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(FastGaussianGradientMagnitudeImageFilter);

  /** It has no effect, and lets a program for ITK's filter run. The input is never overwritten. */
  itkSetMacro(InPlace, bool);
  itkGetConstMacro(InPlace, bool);
  itkBooleanMacro(InPlace);

protected:
  FastGaussianGradientMagnitudeImageFilter() = default;
  ~FastGaussianGradientMagnitudeImageFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  fastfiltering::OperatorPointer
  MakePlan() override;

private:
  bool m_InPlace{ false };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastGaussianGradientMagnitudeImageFilter.hxx"
#endif

#endif
