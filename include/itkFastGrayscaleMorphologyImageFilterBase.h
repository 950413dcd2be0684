/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastGrayscaleMorphologyImageFilterBase_h
#define itkFastGrayscaleMorphologyImageFilterBase_h

#include "FastFilteringDetail/Morphology.h"
#include "FastFilteringDetail/Parameters.h"
#include "itkFlatStructuringElement.h"
#include "itkImageToImageFilter.h"
#include "itkMathematicalMorphologyEnums.h"

namespace itk
{
/** \class FastGrayscaleMorphologyImageFilterBase
 * \brief The structuring element and the regions of the fast grayscale filters.
 *
 * The element is a flat Kernel, a box of some Radius or a ball of some PhysicalRadius, whichever was set last; by
 * default a box of radius 1. A HeightImage gives it heights. Its runs and repeated lines are compared once and shared,
 * after F. Porikli, "Reshuffling: A Fast Algorithm for Filtering with Arbitrary Kernels".
 *
 * With a flat element the result equals that of ITK's BASIC and HISTO algorithms, bit for bit, except that an opening
 * or closing mirrors the element for its second pass. Pixels with several components are filtered component by
 * component. A NaN counts for nothing, and a window that holds nothing else gives NaN.
 *
 * \ingroup FastFiltering
 */
template <typename TInputImage,
          typename TOutputImage = TInputImage,
          typename TKernel = FlatStructuringElement<TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT FastGrayscaleMorphologyImageFilterBase : public ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastGrayscaleMorphologyImageFilterBase);

  using Self = FastGrayscaleMorphologyImageFilterBase;
  using Superclass = ImageToImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkOverrideGetNameOfClassMacro(FastGrayscaleMorphologyImageFilterBase);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;

  using InputImageType = TInputImage;
  using OutputImageType = TOutputImage;
  using PixelType = typename TInputImage::PixelType;
  using ComponentType = fastfiltering::ComponentOf<TInputImage>;
  using KernelType = TKernel;
  using FlatKernelType = FlatStructuringElement<ImageDimension>;
  using RadiusType = Size<ImageDimension>;
  using RadiusValueType = typename RadiusType::SizeValueType;
  using InputPixelType = typename TInputImage::PixelType;
  using OutputPixelType = typename TOutputImage::PixelType;
  using SizeType = typename TInputImage::SizeType;
  using IndexType = typename TInputImage::IndexType;
  using OffsetType = typename TInputImage::OffsetType;
  using RegionType = typename TInputImage::RegionType;

  /** A flat element: one of ITK's structuring elements, or an image of any scalar type, which is read at once. The
   * image's non-zero pixels are the element, and its centre is at half its size, rounded down. */
  void
  SetKernel(const KernelType & kernel);
  void
  SetKernel(const ImageBase<ImageDimension> * image);
  itkGetConstReferenceMacro(Kernel, KernelType);

  /** Makes the element a box with this radius in pixels, on each axis or on all. */
  void
  SetRadius(const RadiusType & radius);
  void
  SetRadius(SizeValueType radius)
  {
    this->SetRadius(RadiusType::Filled(radius));
  }
  RadiusType
  GetRadius() const
  {
    return m_Kernel.GetRadius();
  }

  /** Makes the element a ball: the pixels whose centres lie within this physical distance. It is 0 while Kernel is the
   * element. */
  void
  SetPhysicalRadius(double radius)
  {
    fastfiltering::SetIfChanged(*this, m_PhysicalRadius, std::optional(radius));
  }
  double
  GetPhysicalRadius() const
  {
    return m_PhysicalRadius.value_or(0);
  }

  /** The heights h of an element that is not flat: an image of any scalar type, with minus infinity outside the
   * element. If a flat element is set too, it must have this size, and only its pixels count. With c at half the size,
   * rounded down, dilation is the greatest in[x + c - j] + h[j], and erosion the least in[x - c + j] - h[j]. Integer
   * output is rounded and clamped. */
  fastFilteringScalarInputMacro(HeightImage);

#ifndef ITK_WRAPPING_PARSER
  using AlgorithmEnum = MathematicalMorphologyEnums::Algorithm;
  using AlgorithmType = AlgorithmEnum;
  static constexpr AlgorithmEnum BASIC = AlgorithmEnum::BASIC;
  static constexpr AlgorithmEnum HISTO = AlgorithmEnum::HISTO;
  static constexpr AlgorithmEnum ANCHOR = AlgorithmEnum::ANCHOR;
  static constexpr AlgorithmEnum VHGW = AlgorithmEnum::VHGW;

  /** It has no effect, and lets a program for ITK's filters compile. */
  itkSetEnumMacro(Algorithm, AlgorithmEnum);
  itkGetEnumMacro(Algorithm, AlgorithmEnum);
#endif

  /** How the output is computed, once its information is up to date. It is meant for people, and its wording may
   * change. */
  std::string
  GetPlan() const
  {
    return fastfiltering::Describe(m_Plan);
  }

protected:
  FastGrayscaleMorphologyImageFilterBase();
  ~FastGrayscaleMorphologyImageFilterBase() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  /** The heights need not lie in the image's physical space. */
  void
  VerifyInputInformation() const override
  {}

  void
  GenerateOutputInformation() override;

  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;

  [[nodiscard]] virtual fastfiltering::MorphologyRequest
  MakeRequest() const = 0;

private:
  KernelType                             m_Kernel{};
  bool                                   m_KernelIsDefault{ true };
  std::optional<double>                  m_PhysicalRadius{};
  MathematicalMorphologyEnums::Algorithm m_Algorithm{ MathematicalMorphologyEnums::Algorithm::BASIC };
  fastfiltering::OperatorPointer         m_Plan{};
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastGrayscaleMorphologyImageFilterBase.hxx"
#endif

#endif
