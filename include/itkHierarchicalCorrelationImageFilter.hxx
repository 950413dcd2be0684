/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkHierarchicalCorrelationImageFilter_hxx
#define itkHierarchicalCorrelationImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
HierarchicalCorrelationImageFilter<TInputImage, TOutputImage>::HierarchicalCorrelationImageFilter()
  : Superclass(false)
{}

template <typename TInputImage, typename TOutputImage>
void
HierarchicalCorrelationImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Level: " << m_Level << '\n';
  os << indent << "Operator: " << m_Operator << '\n';
  os << indent << "SurroundKernelParameter: " << m_SurroundKernelParameter << '\n';
  os << indent << "Axis: " << m_Axis << '\n';
}

template <typename TInputImage, typename TOutputImage>
void
HierarchicalCorrelationImageFilter<TInputImage, TOutputImage>::GenerateOutputInformation()
{
  Superclass::GenerateOutputInformation();
  this->Adopt(fastfiltering::PlanCorrelation(*this, this->MakeHierarchyRequest(), this->MakeCorrelationRequest()));
}

template <typename TInputImage, typename TOutputImage>
fastfiltering::Correlation
HierarchicalCorrelationImageFilter<TInputImage, TOutputImage>::MakeCorrelationRequest() const
{
  const bool unset = m_SurroundKernelParameter == KernelParameterType{};
  return { m_Level,
           m_Operator,
           m_Axis,
           unset ? std::vector<double>() : fastfiltering::ToVector<double>(m_SurroundKernelParameter) };
}
} // namespace itk

#endif
