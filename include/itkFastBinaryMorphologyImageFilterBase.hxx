/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastBinaryMorphologyImageFilterBase_hxx
#define itkFastBinaryMorphologyImageFilterBase_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage, typename TKernel>
FastBinaryMorphologyImageFilterBase<TInputImage, TOutputImage, TKernel>::FastBinaryMorphologyImageFilterBase(
  fastfiltering::Operation operation)
  : m_Operation(operation)
  , m_BoundaryToForeground(operation == fastfiltering::Operation::Erode)
{}

template <typename TInputImage, typename TOutputImage, typename TKernel>
fastfiltering::OperatorPointer
FastBinaryMorphologyImageFilterBase<TInputImage, TOutputImage, TKernel>::MakePlan(
  const fastfiltering::GivenElement & element,
  const fastfiltering::ImageBuffer &  input,
  const fastfiltering::ImageBuffer &  output) const
{
  const fastfiltering::BinaryRequest request{
    m_Operation, m_ForegroundValue, m_BackgroundValue, m_BoundaryToForeground
  };
  return fastfiltering::PlanBinaryMorphology(*this, request, element, input, output);
}

template <typename TInputImage, typename TOutputImage, typename TKernel>
void
FastBinaryMorphologyImageFilterBase<TInputImage, TOutputImage, TKernel>::PrintSelf(std::ostream & os,
                                                                                   Indent         indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "ForegroundValue: " << +m_ForegroundValue << '\n';
  os << indent << "BackgroundValue: " << +m_BackgroundValue << '\n';
  os << indent << "BoundaryToForeground: " << (m_BoundaryToForeground ? "On" : "Off") << '\n';
}
} // namespace itk

#endif
