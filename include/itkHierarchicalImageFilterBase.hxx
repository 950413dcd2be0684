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
  os << indent << "Plan: " << this->GetPlan() << '\n';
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
  return { { m_Type,
             ImageDimension,
             m_ScaleRatio,
             m_KernelParameter ? ToVector<double>(*m_KernelParameter) : std::vector<double>(),
             m_Reduce },
           BufferOf(*this->GetInput()),
           BufferOf(*this->GetOutput()),
           UpdatedBufferOf(this->GetGeneratingKernel(), "GeneratingKernel") };
}

template <typename TInputImage, typename TOutputImage>
void
HierarchicalImageFilterBase<TInputImage, TOutputImage>::Adopt(const fastfiltering::PlannedLevels & planned)
{
  m_Plan = planned.plan;
  for (unsigned int level = 0; level < planned.placements.size(); ++level)
  {
    fastfiltering::Place(*this->GetOutput(level), *this->GetInput(), planned.placements[level]);
  }
}

template <typename TInputImage, typename TOutputImage>
void
HierarchicalImageFilterBase<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  fastfiltering::RequestInput(*this, *m_Plan);
}

template <typename TInputImage, typename TOutputImage>
void
HierarchicalImageFilterBase<TInputImage, TOutputImage>::GenerateData()
{
  fastfiltering::RunOnInput(*this, *m_Plan);
}
} // namespace itk

#endif
