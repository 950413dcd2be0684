/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkHierarchicalImageFilterBase_hxx
#define itkHierarchicalImageFilterBase_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
HierarchicalImageFilterBase<TInputImage, TOutputImage>::HierarchicalImageFilterBase(bool reduce)
  : m_Reduce(reduce)
{
  this->AddOptionalInputName("GeneratingKernel");
}

template <typename TInputImage, typename TOutputImage>
void
HierarchicalImageFilterBase<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Type: " << m_Type << '\n';
  os << indent << "ScaleRatio: " << m_ScaleRatio << '\n';
  os << indent << "KernelParameter: " << this->GetKernelParameter() << '\n';
  os << indent << "Reduce: " << (m_Reduce ? "On" : "Off") << '\n';
  os << indent << "Plan: " << m_Plan << '\n';
}

template <typename TInputImage, typename TOutputImage>
void
HierarchicalImageFilterBase<TInputImage, TOutputImage>::GenerateOutputInformation()
{
  using namespace fastfiltering;
  Superclass::GenerateOutputInformation();
  VerifyImages(*this, BufferOf(*this->GetInput()), BufferOf(*this->GetOutput()));
}

template <typename TInputImage, typename TOutputImage>
fastfiltering::HierarchySettings
HierarchicalImageFilterBase<TInputImage, TOutputImage>::MakeHierarchyRequest() const
{
  using namespace fastfiltering;
  return { BufferOf(*this->GetInput()),
           BufferOf(*this->GetOutput()),
           m_Type,
           m_ScaleRatio,
           m_KernelParameter ? ToVector<double>(*m_KernelParameter) : std::vector<double>(),
           UpdatedBufferOf(this->GetGeneratingKernel(), "GeneratingKernel"),
           m_Reduce };
}
} // namespace itk

#endif
