/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkInverseHadamardHaarTransformImageFilter_h
#define itkInverseHadamardHaarTransformImageFilter_h

#include "itkHadamardHaarTransformImageFilterBase.h"

namespace itk
{
/** \class InverseHadamardHaarTransformImageFilter
 * \brief Takes the coefficients of HadamardHaarTransformImageFilter back to an image. Give it the same parameters.
 *
 * Exact integer coefficients give back exactly the integers that they came from.
 *
 * \sa HadamardHaarImageFilterBase
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TOutputImage = fastfiltering::RealImage<TInputImage>>
class ITK_TEMPLATE_EXPORT InverseHadamardHaarTransformImageFilter
  : public HadamardHaarTransformImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(InverseHadamardHaarTransformImageFilter);

  using Self = InverseHadamardHaarTransformImageFilter;
  using Superclass = HadamardHaarTransformImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(InverseHadamardHaarTransformImageFilter);

  using SizeType = Size<TInputImage::ImageDimension>;

  /** The size to crop the result to, such as the image had before it was padded. 0, the default, keeps an axis whole.
   */
  fastFilteringPerAxisMacro(OutputSize, SizeType, SizeValueType);

protected:
  InverseHadamardHaarTransformImageFilter() = default;
  ~InverseHadamardHaarTransformImageFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  fastfiltering::OperatorPointer
  MakePlan(const fastfiltering::TransformFamily & family) override;

private:
  SizeType m_OutputSize{};
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkInverseHadamardHaarTransformImageFilter.hxx"
#endif

#endif
