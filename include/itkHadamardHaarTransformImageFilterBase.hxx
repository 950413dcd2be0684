/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkHadamardHaarTransformImageFilterBase_hxx
#define itkHadamardHaarTransformImageFilterBase_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
HadamardHaarTransformImageFilterBase<TInputImage, TOutputImage>::HadamardHaarTransformImageFilterBase()
  : Superclass(0)
{}

template <typename TInputImage, typename TOutputImage>
void
HadamardHaarTransformImageFilterBase<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Ordering: " << m_Ordering << '\n';
  os << indent << "Normalization: " << m_Normalization << '\n';
}

template <typename TInputImage, typename TOutputImage>
fastfiltering::OperatorPointer
HadamardHaarTransformImageFilterBase<TInputImage, TOutputImage>::MakeTransform(
  const fastfiltering::TransformFamily & family,
  bool                                   inverse,
  const std::vector<SizeValueType> &     outputSize)
{
  const auto planned =
    fastfiltering::PlanTransform(*this, family, { m_Ordering, m_Normalization, inverse }, outputSize);
  this->GetOutput()->SetLargestPossibleRegion(
    fastfiltering::ToImageRegion<TInputImage::ImageDimension>(planned.region));
  return planned.plan;
}
} // namespace itk

#endif
