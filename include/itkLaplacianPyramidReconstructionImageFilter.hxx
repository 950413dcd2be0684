/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkLaplacianPyramidReconstructionImageFilter_hxx
#define itkLaplacianPyramidReconstructionImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
LaplacianPyramidReconstructionImageFilter<TInputImage, TOutputImage>::LaplacianPyramidReconstructionImageFilter()
  : Superclass(true)
{}

template <typename TInputImage, typename TOutputImage>
void
LaplacianPyramidReconstructionImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "NumberOfLevels: " << m_NumberOfLevels << '\n';
}

template <typename TInputImage, typename TOutputImage>
void
LaplacianPyramidReconstructionImageFilter<TInputImage, TOutputImage>::GenerateOutputInformation()
{
  Superclass::GenerateOutputInformation();
  this->Adopt({ fastfiltering::PlanReconstruction(*this, this->MakeHierarchyRequest(), this->LevelBuffers()), {} });
}

template <typename TInputImage, typename TOutputImage>
void
LaplacianPyramidReconstructionImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  const auto regions =
    fastfiltering::RegionsRead(this->Plan(), this->LevelBuffers(), fastfiltering::OutputBuffers(*this, false));
  // A filter that makes two of the levels would let the request for one replace that for the other.
  std::multiset<const ProcessObject *> sources;
  for (unsigned int level = 0; level < regions.size(); ++level)
  {
    sources.insert(this->GetInput(level)->GetSource().GetPointer());
  }
  for (unsigned int level = 0; level < regions.size(); ++level)
  {
    const TInputImage * input = this->GetInput(level);
    const bool          shared = input->GetSource() && sources.count(input->GetSource().GetPointer()) > 1;
    fastfiltering::Request(input,
                           shared ? fastfiltering::ToIORegion(input->GetLargestPossibleRegion()) : regions[level]);
  }
}

template <typename TInputImage, typename TOutputImage>
void
LaplacianPyramidReconstructionImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  using namespace fastfiltering;
  // One image may serve for two levels, and keeps only the request for the last.
  std::vector<ImageBuffer> levels = this->LevelBuffers();
  const auto               regions = RegionsRead(this->Plan(), levels, OutputBuffers(*this, false));
  for (unsigned int level = 0; level < levels.size(); ++level)
  {
    levels[level].requested = regions[level];
  }
  Run(*this, this->Plan(), levels, OutputBuffers(*this, true));
}

template <typename TInputImage, typename TOutputImage>
std::vector<fastfiltering::ImageBuffer>
LaplacianPyramidReconstructionImageFilter<TInputImage, TOutputImage>::LevelBuffers() const
{
  const auto count = this->GetNumberOfIndexedInputs();
  if (m_NumberOfLevels != 0 && m_NumberOfLevels != count)
  {
    throw fastfiltering::Refusal(this->GetNameOfClass(),
                                 "NumberOfLevels is ",
                                 m_NumberOfLevels,
                                 "; it must be 0, or the number of inputs: ",
                                 count,
                                 '.');
  }
  std::vector<fastfiltering::ImageBuffer> levels;
  for (unsigned int level = 0; level < count; ++level)
  {
    if (this->GetInput(level) == nullptr)
    {
      throw fastfiltering::Refusal(
        this->GetNameOfClass(), "Input ", level, " is not set; every level up to ", count - 1, " must be.");
    }
    levels.push_back(fastfiltering::BufferOf(*this->GetInput(level)));
  }
  return levels;
}
} // namespace itk

#endif
