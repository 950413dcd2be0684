/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastGaussianHessianImageFilter_h
#define itkFastGaussianHessianImageFilter_h

#include "itkFastGaussianImageFilterBase.h"
#include "itkSymmetricSecondRankTensor.h"

namespace itk
{
/** \class FastGaussianHessianImageFilter
 * \brief The second derivatives of a scalar image, at the scale of a Gaussian.
 *
 * It takes the place of HessianRecursiveGaussianImageFilter. As there, the derivatives are along the image's own axes,
 * and in a volume their order is xx, xy, xz, yy, yz, zz. Tensors of float take half the memory, and less time.
 *
 * \sa FastGaussianImageFilterBase, FastObjectnessImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage,
          typename TOutputImage =
            Image<SymmetricSecondRankTensor<double, TInputImage::ImageDimension>, TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT FastGaussianHessianImageFilter : public FastGaussianImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastGaussianHessianImageFilter);

  using Self = FastGaussianHessianImageFilter;
  using Superclass = FastGaussianImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(FastGaussianHessianImageFilter);

  using OutputComponentType = fastfiltering::ComponentOf<TOutputImage>;

protected:
  FastGaussianHessianImageFilter() = default;
  ~FastGaussianHessianImageFilter() override = default;

  fastfiltering::OperatorPointer
  MakePlan() override;
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastGaussianHessianImageFilter.hxx"
#endif

#endif
