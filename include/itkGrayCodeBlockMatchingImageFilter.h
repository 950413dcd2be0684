/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkGrayCodeBlockMatchingImageFilter_h
#define itkGrayCodeBlockMatchingImageFilter_h

#include "FastFilteringDetail/Matching.h"
#include "itkImageToImageFilter.h"

namespace itk
{
/** \class GrayCodeBlockMatchingImageFilter
 * \brief Finds where each block of a fixed image lies in a moving one, exactly as exhaustive search in double would.
 *
 * The output has a pixel at the centre of each block: the physical displacement from fixed to moving, as
 * DisplacementFieldTransform takes it. Blocks start at the image's first pixel, and all that fit are used, or else one.
 * The borders replicate. Of equal matches the shortest displacement wins, so a flat area does not move.
 *
 * \sa GrayCodePatternMatchingImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage,
          typename TOutputImage = Image<Vector<double, TInputImage::ImageDimension>, TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT GrayCodeBlockMatchingImageFilter : public ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(GrayCodeBlockMatchingImageFilter);

  using Self = GrayCodeBlockMatchingImageFilter;
  using Superclass = ImageToImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(GrayCodeBlockMatchingImageFilter);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;
  static_assert(std::is_arithmetic_v<typename TInputImage::PixelType>, "The input must be an image of scalars");
  using SizeType = Size<ImageDimension>;
  using ScoreImageType = Image<double, ImageDimension>;
  using MetricEnum = GrayCodePatternMatchingImageFilterEnums::Metric;

  /** The image that is cut into blocks: the primary input. */
  itkSetInputMacro(FixedImage, TInputImage);
  itkGetInputMacro(FixedImage, TInputImage);

  /** The image in which they are sought, of any scalar type, on the same grid. */
  fastFilteringScalarInputMacro(MovingImage);

  /** An optional image of any scalar type, on the same grid. Blocks in which it is all zero or NaN are not sought. */
  fastFilteringScalarInputMacro(MaskImage);

  /** SquaredDifference, the default, sums the squared differences. ZeroMeanSquaredDifference takes the means off first.
   * NormalizedCorrelation is from -1 to 1, and 0 if either side is flat. */
  itkSetEnumMacro(Metric, MetricEnum);
  itkGetEnumMacro(Metric, MetricEnum);
  fastFilteringEnumeratorMacro(Metric, SquaredDifference);
  fastFilteringEnumeratorMacro(Metric, ZeroMeanSquaredDifference);
  fastFilteringEnumeratorMacro(Metric, NormalizedCorrelation);

  /** In pixels; 8 by default. */
  fastFilteringPerAxisMacro(BlockSize, SizeType, SizeValueType);

  /** The pixels from one block to the next; by default 0, for the block's size. */
  fastFilteringPerAxisMacro(BlockStride, SizeType, SizeValueType);

  /** The most pixels by which a block may have moved along each axis; 4 by default. */
  fastFilteringPerAxisMacro(SearchRadius, SizeType, SizeValueType);

  /** Whether displacements lie between the pixels; off by default. They stay within the radius, and the scores stay
   * those of the best whole windows. */
  itkSetMacro(Subpixel, bool);
  itkGetConstMacro(Subpixel, bool);
  itkBooleanMacro(Subpixel);

  /** The sum of squares or the correlation of each block's match. It is NaN, and the displacement zero, for a block
   * that is outside the mask, or holds a value that is not finite. */
  ScoreImageType *
  GetScoreOutput()
  {
    return static_cast<ScoreImageType *>(this->ProcessObject::GetOutput("Score"));
  }

  /** How the last update was computed. It is meant for people, and its wording may change. */
  std::string
  GetPlan() const
  {
    return m_Plan;
  }

protected:
  GrayCodeBlockMatchingImageFilter();
  ~GrayCodeBlockMatchingImageFilter() override = default;

  using Superclass::MakeOutput;
  DataObject::Pointer
  MakeOutput(const ProcessObject::DataObjectIdentifierType & name) override;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  void
  VerifyInputInformation() const override;

  void
  GenerateOutputInformation() override;

  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;

private:
  fastfiltering::BlockMatching
  MakeRequest() const;

  MetricEnum  m_Metric{ MetricEnum::SquaredDifference };
  SizeType    m_BlockSize{ SizeType::Filled(8) };
  SizeType    m_BlockStride{};
  SizeType    m_SearchRadius{ SizeType::Filled(4) };
  bool        m_Subpixel{ false };
  std::string m_Plan{};
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkGrayCodeBlockMatchingImageFilter.hxx"
#endif

#endif
