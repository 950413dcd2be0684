/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastGaussianLaplacianImageFilter_h
#define itkFastGaussianLaplacianImageFilter_h

#include "itkFastGaussianImageFilterBase.h"

namespace itk
{
/** \class FastGaussianLaplacianImageFilter
 * \brief The Laplacian of a scalar image, at the scale of a Gaussian.
 *
 * It takes the place of LaplacianRecursiveGaussianImageFilter. It is negative on bright spots. With
 * NormalizeAcrossScale, a ball of radius r responds most at a sigma of r over the root of the dimension.
 *
 * \sa FastGaussianImageFilterBase, FastGaussianHessianImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TOutputImage = fastfiltering::RealImage<TInputImage>>
class ITK_TEMPLATE_EXPORT FastGaussianLaplacianImageFilter
  : public FastGaussianImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastGaussianLaplacianImageFilter);

  using Self = FastGaussianLaplacianImageFilter;
  using Superclass = FastGaussianImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(FastGaussianLaplacianImageFilter);

protected:
  FastGaussianLaplacianImageFilter() = default;
  ~FastGaussianLaplacianImageFilter() override = default;

  fastfiltering::OperatorPointer
  MakePlan() override;
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastGaussianLaplacianImageFilter.hxx"
#endif

#endif
