/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkGrayCodePatternMatchingImageFilter_hxx
#define itkGrayCodePatternMatchingImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
auto
GrayCodePatternMatchingImageFilter<TInputImage, TOutputImage>::GetMatchIndex(SizeValueType match) const -> IndexType
{
  IndexType index;
  index.SetIndex(&m_Matches.indices[ImageDimension * this->VerifyMatch(match)]);
  return index;
}

template <typename TInputImage, typename TOutputImage>
void
GrayCodePatternMatchingImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Metric: " << m_Metric << '\n';
  os << indent << "NumberOfMatches: " << m_NumberOfMatches << '\n';
  os << indent << "Threshold: " << this->GetThreshold() << '\n';
  os << indent << "MinimumSeparation: " << m_MinimumSeparation << '\n';
  os << indent << "UseImageSpacing: " << (m_UseImageSpacing ? "On" : "Off") << '\n';
  os << indent << "NumberOfMatchesFound: " << this->GetNumberOfMatchesFound() << '\n';
  os << indent << "Plan: " << m_Matches.text << '\n';
}

template <typename TInputImage, typename TOutputImage>
void
GrayCodePatternMatchingImageFilter<TInputImage, TOutputImage>::GenerateOutputInformation()
{
  using namespace fastfiltering;
  Superclass::GenerateOutputInformation();
  VerifyImages(*this, BufferOf(*this->GetInput()), BufferOf(*this->GetOutput()));
  Verify(*this, this->MakeRequest());
}

template <typename TInputImage, typename TOutputImage>
void
GrayCodePatternMatchingImageFilter<TInputImage, TOutputImage>::EnlargeOutputRequestedRegion(DataObject * output)
{
  output->SetRequestedRegionToLargestPossibleRegion();
}

template <typename TInputImage, typename TOutputImage>
void
GrayCodePatternMatchingImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  ProcessObject::GenerateInputRequestedRegion(); // NOLINT(bugprone-parent-virtual-call): that asks for everything.
}

template <typename TInputImage, typename TOutputImage>
void
GrayCodePatternMatchingImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  m_Matches = {};
  m_Matches = fastfiltering::Run(*this, this->MakeRequest(), fastfiltering::Allocate(*this->GetOutput()));
  for (unsigned int axis = 0; axis < ImageDimension; ++axis)
  {
    const auto length = static_cast<double>(this->GetPatternImage()->GetLargestPossibleRegion().GetSize(axis));
    m_ToCentre[axis] = (length - 1) / 2 * this->GetInput()->GetSpacing()[axis];
  }
  m_ToCentre = this->GetInput()->GetDirection() * m_ToCentre;
}

template <typename TInputImage, typename TOutputImage>
fastfiltering::PatternMatching
GrayCodePatternMatchingImageFilter<TInputImage, TOutputImage>::MakeRequest() const
{
  using namespace fastfiltering;
  const ImageBuffer pattern = UpdatedBufferOf(*this->GetPatternImage(), "PatternImage");
  return { { m_Metric,
             m_NumberOfMatches,
             m_Threshold,
             m_MinimumSeparation,
             ToPerAxis(SpacingOf(*this->GetInput(), m_UseImageSpacing)) },
           BufferOf(*this->GetInput()),
           pattern };
}
} // namespace itk

#endif
