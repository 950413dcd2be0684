/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkHadamardHaarTransformImageFilter_h
#define itkHadamardHaarTransformImageFilter_h

#include "itkHadamardHaarTransformImageFilterBase.h"

namespace itk
{
/** \class HadamardHaarTransformImageFilter
 * \brief The Walsh-Hadamard transform, the Haar transform, or any between them, by blocks or over whole axes.
 *
 * The output is padded to whole blocks. If its pixels are signed integers, the sums are exact, or else the filter
 * refuses.
 *
 * \sa HadamardHaarImageFilterBase, InverseHadamardHaarTransformImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TOutputImage = fastfiltering::RealImage<TInputImage>>
class ITK_TEMPLATE_EXPORT HadamardHaarTransformImageFilter
  : public HadamardHaarTransformImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(HadamardHaarTransformImageFilter);

  using Self = HadamardHaarTransformImageFilter;
  using Superclass = HadamardHaarTransformImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(HadamardHaarTransformImageFilter);

protected:
  HadamardHaarTransformImageFilter() = default;
  ~HadamardHaarTransformImageFilter() override = default;

  fastfiltering::OperatorPointer
  MakePlan(const fastfiltering::TransformFamily & family) override;

  void
  GenerateData() override;
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkHadamardHaarTransformImageFilter.hxx"
#endif

#endif
