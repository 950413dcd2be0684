/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastGaussianDerivativeImageFilter_h
#define itkFastGaussianDerivativeImageFilter_h

#include "itkFastGaussianImageFilterBase.h"

namespace itk
{
/** \class FastGaussianDerivativeImageFilter
 * \brief Differentiates an image along its axes, at the scale of a Gaussian.
 *
 * The result has the sign and the units of the true derivative at any sigma: a ramp of 3 per millimetre gives 3.
 * Below one pixel, where a sampled derivative would lose both, the kernel tends to a central difference.
 *
 * \sa FastGaussianImageFilterBase, FastGaussianImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TOutputImage = fastfiltering::RealImage<TInputImage>>
class ITK_TEMPLATE_EXPORT FastGaussianDerivativeImageFilter
  : public FastGaussianImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastGaussianDerivativeImageFilter);

  using Self = FastGaussianDerivativeImageFilter;
  using Superclass = FastGaussianImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(FastGaussianDerivativeImageFilter);

  using OrderArrayType = FixedArray<unsigned int, TInputImage::ImageDimension>;

  /** The order of the derivative along each axis: 0, 1 or 2. It is 1 on every axis by default, as in ITK. */
  fastFilteringPerAxisMacro(Order, OrderArrayType, unsigned int);

protected:
  FastGaussianDerivativeImageFilter() = default;
  ~FastGaussianDerivativeImageFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  fastfiltering::GaussianRequest
  MakeRequest() const override;

private:
  OrderArrayType m_Order{ MakeFilled<OrderArrayType>(1U) };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastGaussianDerivativeImageFilter.hxx"
#endif

#endif
