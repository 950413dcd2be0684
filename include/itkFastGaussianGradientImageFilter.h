/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastGaussianGradientImageFilter_h
#define itkFastGaussianGradientImageFilter_h

#include "itkCovariantVector.h"
#include "itkFastGaussianImageFilterBase.h"

namespace itk
{
/** \class FastGaussianGradientImageFilter
 * \brief The gradient of a scalar image, at the scale of a Gaussian.
 *
 * It takes the place of GradientRecursiveGaussianImageFilter. The output's pixels have a component for each axis.
 *
 * \sa FastGaussianImageFilterBase, FastGaussianGradientMagnitudeImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage,
          typename TOutputImage =
            Image<CovariantVector<double, TInputImage::ImageDimension>, TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT FastGaussianGradientImageFilter
  : public FastGaussianImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastGaussianGradientImageFilter);

  using Self = FastGaussianGradientImageFilter;
  using Superclass = FastGaussianImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(FastGaussianGradientImageFilter);

  using GradientVectorType = CovariantVector<double, TInputImage::ImageDimension>;
  using OutputComponentType = fastfiltering::ComponentOf<TOutputImage>;
  using CovariantVectorType = CovariantVector<OutputComponentType, TInputImage::ImageDimension>;

  /** Whether the components are along the axes of physical space, as by default, or along those of the image. */
  itkSetMacro(UseImageDirection, bool);
  itkGetConstMacro(UseImageDirection, bool);
  itkBooleanMacro(UseImageDirection);

protected:
  FastGaussianGradientImageFilter() = default;
  ~FastGaussianGradientImageFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  fastfiltering::OperatorPointer
  MakePlan() override;

private:
  bool m_UseImageDirection{ true };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastGaussianGradientImageFilter.hxx"
#endif

#endif
