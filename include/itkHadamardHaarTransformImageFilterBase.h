/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkHadamardHaarTransformImageFilterBase_h
#define itkHadamardHaarTransformImageFilterBase_h

#include "itkHadamardHaarImageFilterBase.h"

namespace itk
{
/** \class HadamardHaarTransformImageFilterBase
 * \brief The order and the scale of a transform's coefficients. BlockSize is 0 by default, for whole axes.
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TOutputImage>
class ITK_TEMPLATE_EXPORT HadamardHaarTransformImageFilterBase
  : public HadamardHaarImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(HadamardHaarTransformImageFilterBase);

  using Self = HadamardHaarTransformImageFilterBase;
  using Superclass = HadamardHaarImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkOverrideGetNameOfClassMacro(HadamardHaarTransformImageFilterBase);

  using OrderingEnum = HadamardHaarTransformImageFilterEnums::Ordering;
  using NormalizationEnum = HadamardHaarTransformImageFilterEnums::Normalization;

  /** Natural, the default, leaves each coefficient where the stages put it. Sequency sorts Hadamard's by their changes
   * of sign; it moves those of other members alike, which takes Haar's from coarse to fine. */
  itkSetEnumMacro(Ordering, OrderingEnum);
  itkGetEnumMacro(Ordering, OrderingEnum);
  fastFilteringEnumeratorMacro(Ordering, Natural);
  fastFilteringEnumeratorMacro(Ordering, Sequency);

  /** None, the default, gives plain sums. Orthonormal keeps the sum of squares. Mean divides by the block's pixels. */
  itkSetEnumMacro(Normalization, NormalizationEnum);
  itkGetEnumMacro(Normalization, NormalizationEnum);
  fastFilteringEnumeratorMacro(Normalization, None);
  fastFilteringEnumeratorMacro(Normalization, Orthonormal);
  fastFilteringEnumeratorMacro(Normalization, Mean);

protected:
  HadamardHaarTransformImageFilterBase();
  ~HadamardHaarTransformImageFilterBase() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  /** Also gives the output its region. */
  fastfiltering::OperatorPointer
  MakeTransform(const fastfiltering::TransformFamily & family,
                bool                                   inverse,
                const std::vector<SizeValueType> &     outputSize);

private:
  OrderingEnum      m_Ordering{ OrderingEnum::Natural };
  NormalizationEnum m_Normalization{ NormalizationEnum::None };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkHadamardHaarTransformImageFilterBase.hxx"
#endif

#endif
