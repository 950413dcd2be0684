/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastMedianImageFilter_hxx
#define itkFastMedianImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage, typename TKernel>
fastfiltering::OperatorPointer
FastMedianImageFilter<TInputImage, TOutputImage, TKernel>::MakePlan(const fastfiltering::GivenElement & element,
                                                                    const fastfiltering::ImageBuffer &  input,
                                                                    const fastfiltering::ImageBuffer &  output) const
{
  return fastfiltering::PlanMedian(*this, m_Rank, m_Border, element, input, output);
}

template <typename TInputImage, typename TOutputImage, typename TKernel>
void
FastMedianImageFilter<TInputImage, TOutputImage, TKernel>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Rank: " << m_Rank << '\n';
  os << indent << "Border: " << m_Border << '\n';
}
} // namespace itk

#endif
