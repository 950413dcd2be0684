/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastConvolutionImageFilterBase_hxx
#define itkFastConvolutionImageFilterBase_hxx

#include "FastFilteringDetail/Boundary.h"
#include "FastFilteringDetail/Parameters.h"

namespace itk
{
template <typename TInputImage, typename TKernelImage, typename TOutputImage>
FastConvolutionImageFilterBase<TInputImage, TKernelImage, TOutputImage>::FastConvolutionImageFilterBase()
{
  this->AddRequiredInputName("KernelImage");
}

template <typename TInputImage, typename TKernelImage, typename TOutputImage>
void
FastConvolutionImageFilterBase<TInputImage, TKernelImage, TOutputImage>::SetBorder(BorderEnum border)
{
  fastfiltering::SetIfChanged<BoundaryConditionType *>(*this, m_BoundaryCondition, &m_DefaultBoundaryCondition);
  fastfiltering::SetIfChanged(*this, m_Border, border);
}

template <typename TInputImage, typename TKernelImage, typename TOutputImage>
void
FastConvolutionImageFilterBase<TInputImage, TKernelImage, TOutputImage>::SetBoundaryCondition(
  BoundaryConditionType * condition)
{
  fastfiltering::SetIfChanged(*this, m_Border, BorderEnum::Replicate);
  fastfiltering::SetIfChanged(*this, m_BoundaryCondition, condition);
}

template <typename TInputImage, typename TKernelImage, typename TOutputImage>
fastfiltering::Border
FastConvolutionImageFilterBase<TInputImage, TKernelImage, TOutputImage>::MakeBorder() const
{
  return m_Border != BorderEnum::Replicate ? fastfiltering::Border{ m_Border }
                                           : fastfiltering::ToBorder(*m_BoundaryCondition, *this->GetInput());
}

template <typename TInputImage, typename TKernelImage, typename TOutputImage>
void
FastConvolutionImageFilterBase<TInputImage, TKernelImage, TOutputImage>::VerifyPreconditions() const
{
  Superclass::VerifyPreconditions();
  if (m_BoundaryCondition == nullptr)
  {
    throw fastfiltering::Refusal(this->GetNameOfClass(),
                                 "BoundaryCondition is null; it must point to an ImageBoundaryCondition.");
  }
  if (m_OutputRegionMode != OutputRegionModeEnum::SAME && m_OutputRegionMode != OutputRegionModeEnum::VALID)
  {
    throw fastfiltering::Refusal(this->GetNameOfClass(),
                                 "OutputRegionMode is ",
                                 static_cast<int>(m_OutputRegionMode),
                                 "; it must be SAME or VALID.");
  }
}

template <typename TInputImage, typename TKernelImage, typename TOutputImage>
void
FastConvolutionImageFilterBase<TInputImage, TKernelImage, TOutputImage>::GenerateOutputInformation()
{
  using namespace fastfiltering;
  Superclass::GenerateOutputInformation();
  VerifyImages(*this, BufferOf(*this->GetInput()), BufferOf(*this->GetOutput()));
  if (m_OutputRegionMode == OutputRegionModeEnum::VALID)
  {
    const ImageIORegion valid = ValidRegion(*this,
                                            ToIORegion(this->GetInput()->GetLargestPossibleRegion()),
                                            ToIORegion(this->GetKernelImageBase()->GetLargestPossibleRegion()));
    this->GetOutput()->SetLargestPossibleRegion(ToImageRegion<ImageDimension>(valid));
  }
}

template <typename TInputImage, typename TKernelImage, typename TOutputImage>
void
FastConvolutionImageFilterBase<TInputImage, TKernelImage, TOutputImage>::GenerateInputRequestedRegion()
{
  using namespace fastfiltering;
  auto &                  input = const_cast<InputImageType &>(*this->GetInput());
  auto &                  kernel = const_cast<KernelImageBaseType &>(*this->GetKernelImageBase());
  const InputRegionType & largest = input.GetLargestPossibleRegion();

  const ImageIORegion padded = PadByKernel(
    *this, ToIORegion(this->GetOutput()->GetRequestedRegion()), ToIORegion(kernel.GetLargestPossibleRegion()));
  const InputRegionType stated =
    m_BoundaryCondition->GetInputRequestedRegion(largest, ToImageRegion<ImageDimension>(padded));

  input.SetRequestedRegion(
    ToImageRegion<ImageDimension>(RegionRead(padded, ToIORegion(largest), this->MakeBorder(), ToIORegion(stated))));
  kernel.SetRequestedRegionToLargestPossibleRegion();
}

template <typename TInputImage, typename TKernelImage, typename TOutputImage>
void
FastConvolutionImageFilterBase<TInputImage, TKernelImage, TOutputImage>::GenerateData()
{
  using namespace fastfiltering;
  const Convolution convolution{ BufferOf(*this->GetInput()),
                                 BufferOf(*this->GetOutput()),
                                 ScalarBufferOf(*this->GetKernelImageBase(), "KernelImage"),
                                 this->MakeBorder(),
                                 m_Normalize };
  m_Plan = this->MakePlan(convolution);
  RunOnInput(*this, *m_Plan, convolution.border);
}

template <typename TInputImage, typename TKernelImage, typename TOutputImage>
void
FastConvolutionImageFilterBase<TInputImage, TKernelImage, TOutputImage>::PrintSelf(std::ostream & os,
                                                                                   Indent         indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Border: " << m_Border << '\n';
  os << indent << "BoundaryCondition: " << (m_BoundaryCondition ? m_BoundaryCondition->GetNameOfClass() : "(null)")
     << '\n';
  os << indent << "Normalize: " << (m_Normalize ? "On" : "Off") << '\n';
  os << indent << "OutputRegionMode: " << m_OutputRegionMode << '\n';
  os << indent << "Plan: " << this->GetPlan() << '\n';
}
} // namespace itk

#endif
