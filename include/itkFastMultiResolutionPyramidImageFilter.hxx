/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastMultiResolutionPyramidImageFilter_hxx
#define itkFastMultiResolutionPyramidImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
void
FastMultiResolutionPyramidImageFilter<TInputImage, TOutputImage>::SetNumberOfLevels(unsigned int levels)
{
  Superclass::SetNumberOfLevels(fastfiltering::VerifyBelow(*this, "NumberOfLevels", levels, 33));
}

template <typename TInputImage, typename TOutputImage>
void
FastMultiResolutionPyramidImageFilter<TInputImage, TOutputImage>::GenerateOutputInformation()
{
  using namespace fastfiltering;
  if (this->GetNumberOfIndexedOutputs() > this->GetNumberOfLevels())
  {
    this->SetNumberOfIndexedOutputs(this->GetNumberOfLevels()); // The base class leaves gaps when levels are dropped.
  }
  Superclass::GenerateOutputInformation();
  const ImageBuffer input = BufferOf(*this->GetInput());
  const ImageBuffer output = BufferOf(*this->GetOutput());
  VerifyImages(*this, input, output);
  std::vector<std::vector<unsigned int>> schedule;
  for (unsigned int level = 0; level < this->GetNumberOfIndexedOutputs(); ++level)
  {
    schedule.push_back(ToVector<unsigned int>(this->GetSchedule().get_row(level)));
  }
  m_Plan = PlanShrinking(*this, input, output, schedule, this->GetMaximumError());
}

template <typename TInputImage, typename TOutputImage>
void
FastMultiResolutionPyramidImageFilter<TInputImage, TOutputImage>::GenerateOutputRequestedRegion(DataObject * output)
{
  fastfiltering::RequestAlike(*this, output);
}

template <typename TInputImage, typename TOutputImage>
void
FastMultiResolutionPyramidImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  fastfiltering::RequestInput(*this, *m_Plan);
}

template <typename TInputImage, typename TOutputImage>
void
FastMultiResolutionPyramidImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Plan: " << fastfiltering::Describe(m_Plan) << '\n';
}

template <typename TInputImage, typename TOutputImage>
void
FastMultiResolutionPyramidImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  fastfiltering::RunOnInput(*this, *m_Plan);
}
} // namespace itk

#endif
