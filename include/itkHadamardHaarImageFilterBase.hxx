/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkHadamardHaarImageFilterBase_hxx
#define itkHadamardHaarImageFilterBase_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
HadamardHaarImageFilterBase<TInputImage, TOutputImage>::HadamardHaarImageFilterBase(SizeValueType blockSize)
  : m_BlockSize(SizeType::Filled(blockSize))
{}

template <typename TInputImage, typename TOutputImage>
void
HadamardHaarImageFilterBase<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "BlockSize: " << m_BlockSize << '\n';
  os << indent << "Transform: " << this->GetTransform() << '\n';
  os << indent << "LastStages: " << fastfiltering::Printed(m_LastStages) << '\n';
  os << indent << "BitPermutation: " << fastfiltering::Printed(m_BitPermutation) << '\n';
  os << indent << "Plan: " << fastfiltering::Describe(m_Plan) << '\n';
}

template <typename TInputImage, typename TOutputImage>
void
HadamardHaarImageFilterBase<TInputImage, TOutputImage>::GenerateOutputInformation()
{
  Superclass::GenerateOutputInformation();
  const fastfiltering::TransformFamily family = this->MakeFamilyRequest();
  fastfiltering::VerifyImages(*this, family.input, family.output);
  m_Plan = this->MakePlan(family);
}

template <typename TInputImage, typename TOutputImage>
void
HadamardHaarImageFilterBase<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  fastfiltering::RequestInput(*this, *m_Plan);
}

template <typename TInputImage, typename TOutputImage>
void
HadamardHaarImageFilterBase<TInputImage, TOutputImage>::GenerateData()
{
  fastfiltering::RunOnInput(*this, *m_Plan);
}

template <typename TInputImage, typename TOutputImage>
fastfiltering::TransformFamily
HadamardHaarImageFilterBase<TInputImage, TOutputImage>::MakeFamilyRequest() const
{
  using namespace fastfiltering;
  const ImageBuffer output = BufferOf(*this->GetOutput());
  return { this->GetInput() ? BufferOf(*this->GetInput()) : output,
           output,
           ToVector<SizeValueType>(m_BlockSize),
           this->GetTransform(),
           m_LastStages,
           m_BitPermutation };
}

template <typename TInputImage, typename TOutputImage>
bool
HadamardHaarImageFilterBase<TInputImage, TOutputImage>::HasMember() const
{
  const decltype(m_LastStages) none(ImageDimension);
  return m_Transform || m_LastStages != none || m_BitPermutation != none;
}

template <typename TInputImage, typename TOutputImage>
void
HadamardHaarImageFilterBase<TInputImage, TOutputImage>::ForgetMember()
{
  fastfiltering::SetIfChanged(*this, m_Transform, {});
  this->SetLastStages({});
  this->SetBitPermutation({});
}
} // namespace itk

#endif
