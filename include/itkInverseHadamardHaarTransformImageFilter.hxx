/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkInverseHadamardHaarTransformImageFilter_hxx
#define itkInverseHadamardHaarTransformImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
void
InverseHadamardHaarTransformImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "OutputSize: " << m_OutputSize << '\n';
}

template <typename TInputImage, typename TOutputImage>
fastfiltering::OperatorPointer
InverseHadamardHaarTransformImageFilter<TInputImage, TOutputImage>::MakePlan(
  const fastfiltering::TransformFamily & family)
{
  return this->MakeTransform(family, true, fastfiltering::ToVector<SizeValueType>(m_OutputSize));
}
} // namespace itk

#endif
