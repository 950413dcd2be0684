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
GrayCodePatternMatchingImageFilter<TInputImage, TOutputImage>::GrayCodePatternMatchingImageFilter()
{
  this->AddRequiredInputName("PatternImage");
  this->AddOptionalInputName("PatternMaskImage");
  this->ProcessObject::SetOutput("Score", ScoreImageType::New());
}

template <typename TInputImage, typename TOutputImage>
DataObject::Pointer
GrayCodePatternMatchingImageFilter<TInputImage, TOutputImage>::MakeOutput(
  const ProcessObject::DataObjectIdentifierType & name)
{
  return name == "Score" ? DataObject::Pointer(ScoreImageType::New()) : Superclass::MakeOutput(name);
}

template <typename TInputImage, typename TOutputImage>
auto
GrayCodePatternMatchingImageFilter<TInputImage, TOutputImage>::GetMatchIndex(SizeValueType match) const -> IndexType
{
  IndexType index;
  index.SetIndex(&m_Matches.indices[ImageDimension * this->VerifyMatch(match)]);
  return index;
}

template <typename TInputImage, typename TOutputImage>
auto
GrayCodePatternMatchingImageFilter<TInputImage, TOutputImage>::GetMatchPoint(SizeValueType match) const -> PointType
{
  ContinuousIndex<double, ImageDimension> centre;
  std::copy_n(&m_Matches.centres[ImageDimension * this->VerifyMatch(match)], ImageDimension, centre.begin());
  return this->GetOutput()->template TransformContinuousIndexToPhysicalPoint<double>(centre);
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
  os << indent << "Subpixel: " << (m_Subpixel ? "On" : "Off") << '\n';
  os << indent << "GenerateScoreOutput: " << (m_GenerateScoreOutput ? "On" : "Off") << '\n';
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
  this->GetScoreOutput()->SetLargestPossibleRegion(
    ToImageRegion<ImageDimension>(RegionOfWindows(*this, this->MakeRequest())));
}

template <typename TInputImage, typename TOutputImage>
void
GrayCodePatternMatchingImageFilter<TInputImage, TOutputImage>::GenerateOutputRequestedRegion(DataObject * output)
{
  ScoreImageType & scores = *this->GetScoreOutput();
  m_IsStreamingScores =
    m_GenerateScoreOutput && output == &scores && scores.GetRequestedRegion() != scores.GetLargestPossibleRegion();
  this->GetOutput()->SetRequestedRegionToLargestPossibleRegion();
  if (!m_IsStreamingScores)
  {
    scores.SetRequestedRegionToLargestPossibleRegion();
  }
}

template <typename TInputImage, typename TOutputImage>
void
GrayCodePatternMatchingImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  ProcessObject::GenerateInputRequestedRegion(); // NOLINT(bugprone-parent-virtual-call): that asks for everything.
  if (m_IsStreamingScores && this->GetInput() != this->GetPatternImage())
  {
    auto region = this->GetScoreOutput()->GetRequestedRegion();
    region.SetSize(region.GetSize() + this->GetPatternImage()->GetLargestPossibleRegion().GetSize() -
                   Size<ImageDimension>::Filled(1));
    fastfiltering::Request(this->GetInput(), fastfiltering::ToIORegion(region));
  }
}

template <typename TInputImage, typename TOutputImage>
void
GrayCodePatternMatchingImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  const auto allocate = [](auto & output, bool isWanted) {
    isWanted ? void() : output.Initialize();
    return isWanted ? std::optional(fastfiltering::Allocate(output)) : std::nullopt;
  };
  m_Matches = {};
  m_Matches = fastfiltering::Run(*this,
                                 this->MakeRequest(),
                                 allocate(*this->GetOutput(), !m_IsStreamingScores),
                                 allocate(*this->GetScoreOutput(), m_GenerateScoreOutput));
}

template <typename TInputImage, typename TOutputImage>
fastfiltering::PatternMatching
GrayCodePatternMatchingImageFilter<TInputImage, TOutputImage>::MakeRequest() const
{
  using namespace fastfiltering;
  const ImageBuffer pattern = UpdatedBufferOf(*this->GetPatternImage(), "PatternImage");
  const auto        mask = UpdatedBufferOf(this->GetPatternMaskImage(), "PatternMaskImage");
  return { { m_Metric,
             m_NumberOfMatches,
             m_Threshold,
             m_MinimumSeparation,
             ToPerAxis(SpacingOf(*this->GetInput(), m_UseImageSpacing)),
             m_Subpixel },
           BufferOf(*this->GetInput()),
           pattern,
           mask };
}
} // namespace itk

#endif
