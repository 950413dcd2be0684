/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkHadamardHaarTransformImageFilter_hxx
#define itkHadamardHaarTransformImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
fastfiltering::OperatorPointer
HadamardHaarTransformImageFilter<TInputImage, TOutputImage>::MakePlan(const fastfiltering::TransformFamily & family)
{
  return this->MakeTransform(family, false, {});
}

template <typename TInputImage, typename TOutputImage>
void
HadamardHaarTransformImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  fastfiltering::VerifyExact(*this, this->MakeFamilyRequest());
  Superclass::GenerateData();
}
} // namespace itk

#endif
