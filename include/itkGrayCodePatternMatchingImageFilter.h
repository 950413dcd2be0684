/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkGrayCodePatternMatchingImageFilter_h
#define itkGrayCodePatternMatchingImageFilter_h

#include "FastFilteringDetail/Matching.h"
#include "FastFilteringDetail/Parameters.h"
#include "itkImageToImageFilter.h"

namespace itk
{
/** \class GrayCodePatternMatchingImageFilter
 * \brief Finds the windows of an image that are most like a pattern, exactly as exhaustive search in double would.
 *
 * Projections on Gray-code kernels bound each window's score, and reject most after a few additions; see "The Gray-Code
 * Filter Kernels", by G. Ben-Artzi, H. Hel-Or and Y. Hel-Or (2007). Where that fails, the filter convolves. Noise,
 * offsets and flat areas change only the time. Ties go to the lowest index, the last axis first. Windows lie within the
 * image, and one that holds a NaN or an infinity never matches.
 *
 * The output is 1 within the windows of the matches, and 0 elsewhere. For that the filter asks for its whole input. The
 * score output streams: an update of only a part of it reads only that part's windows, and finds no matches.
 *
 * \sa GrayCodeBlockMatchingImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TOutputImage = Image<unsigned char, TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT GrayCodePatternMatchingImageFilter : public ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(GrayCodePatternMatchingImageFilter);

  using Self = GrayCodePatternMatchingImageFilter;
  using Superclass = ImageToImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(GrayCodePatternMatchingImageFilter);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;
  static_assert(std::is_arithmetic_v<typename TInputImage::PixelType>, "The input must be an image of scalars");
  using IndexType = Index<ImageDimension>;
  using PointType = Point<double, ImageDimension>;
  using ScoreImageType = Image<fastfiltering::RealComponentOf<TInputImage>, ImageDimension>;
  using MetricEnum = GrayCodePatternMatchingImageFilterEnums::Metric;

  /** The pattern: an image of any scalar type and any size that fits in the input. Its geometry is ignored. */
  fastFilteringScalarInputMacro(PatternImage);

  /** An optional image of any scalar type, of the pattern's size. Where it is zero or NaN, neither the pattern nor a
   * window counts, whatever they hold. */
  fastFilteringScalarInputMacro(PatternMaskImage);

  /** SquaredDifference, the default, sums the squared differences. ZeroMeanSquaredDifference takes the means off first.
   * NormalizedCorrelation is from -1 to 1, and 0 if either side is flat. */
  itkSetEnumMacro(Metric, MetricEnum);
  itkGetEnumMacro(Metric, MetricEnum);
  fastFilteringEnumeratorMacro(Metric, SquaredDifference);
  fastFilteringEnumeratorMacro(Metric, ZeroMeanSquaredDifference);
  fastFilteringEnumeratorMacro(Metric, NormalizedCorrelation);

  /** How many matches to find at most; 1 by default. 0 finds all within Threshold. */
  itkSetMacro(NumberOfMatches, SizeValueType);
  itkGetConstMacro(NumberOfMatches, SizeValueType);

  /** The worst score of a match: the greatest sum of squares, or the least correlation. By default any will do. */
  void
  SetThreshold(double threshold)
  {
    fastfiltering::SetIfChanged(*this, m_Threshold, std::optional(threshold));
  }
  double
  GetThreshold() const
  {
    return m_Threshold.value_or(
      m_Metric == MetricEnum::NormalizedCorrelation ? -1 : std::numeric_limits<double>::infinity());
  }

  /** A window that is nearer than this to a better match is passed over; 0 by default. */
  itkSetMacro(MinimumSeparation, double);
  itkGetConstMacro(MinimumSeparation, double);

  /** Whether the separation is in physical units, as by default, or in pixels. */
  itkSetMacro(UseImageSpacing, bool);
  itkGetConstMacro(UseImageSpacing, bool);
  itkBooleanMacro(UseImageSpacing);

  /** Whether GetMatchPoint() lies between the pixels; off by default. Indices and scores stay those of whole windows.
   */
  itkSetMacro(Subpixel, bool);
  itkGetConstMacro(Subpixel, bool);
  itkBooleanMacro(Subpixel);

  /** Whether to make the score output; off by default. */
  itkSetMacro(GenerateScoreOutput, bool);
  itkGetConstMacro(GenerateScoreOutput, bool);
  itkBooleanMacro(GenerateScoreOutput);

  /** The score of each window, at its first pixel; NaN if it is not finite. A correlation is within 1e-4. A sum of
   * squares S is within 1e-4 (S + D), where D sums the pattern's squared deviations from its mean. For pixels of
   * double, read 1e-8. */
  ScoreImageType *
  GetScoreOutput()
  {
    return static_cast<ScoreImageType *>(this->ProcessObject::GetOutput("Score"));
  }

  /** How many matches the last update found. Match 0 is the best. */
  SizeValueType
  GetNumberOfMatchesFound() const
  {
    return m_Matches.scores.size();
  }

  /** The first pixel of the window of a match. */
  IndexType
  GetMatchIndex(SizeValueType match) const;

  /** The physical centre of that window. */
  PointType
  GetMatchPoint(SizeValueType match) const;

  /** Its sum of squares, or its correlation. */
  double
  GetMatchScore(SizeValueType match) const
  {
    return m_Matches.scores[this->VerifyMatch(match)];
  }

  /** How the last update was computed. It is meant for people, and its wording may change. */
  std::string
  GetPlan() const
  {
    return m_Matches.text;
  }

protected:
  GrayCodePatternMatchingImageFilter();
  ~GrayCodePatternMatchingImageFilter() override = default;

  using Superclass::MakeOutput;
  DataObject::Pointer
  MakeOutput(const ProcessObject::DataObjectIdentifierType & name) override;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  /** The pattern need not lie in the image's physical space. */
  void
  VerifyInputInformation() const override
  {}

  void
  GenerateOutputInformation() override;

  void
  GenerateOutputRequestedRegion(DataObject * output) override;

  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;

private:
  std::size_t
  VerifyMatch(SizeValueType match) const
  {
    return fastfiltering::VerifyBelow(*this, "the match's number", match, this->GetNumberOfMatchesFound());
  }

  fastfiltering::PatternMatching
  MakeRequest() const;

  MetricEnum             m_Metric{ MetricEnum::SquaredDifference };
  SizeValueType          m_NumberOfMatches{ 1 };
  std::optional<double>  m_Threshold{};
  double                 m_MinimumSeparation{ 0 };
  bool                   m_UseImageSpacing{ true };
  bool                   m_Subpixel{ false };
  bool                   m_GenerateScoreOutput{ false };
  bool                   m_IsStreamingScores{ false };
  fastfiltering::Matches m_Matches{};
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkGrayCodePatternMatchingImageFilter.hxx"
#endif

#endif
