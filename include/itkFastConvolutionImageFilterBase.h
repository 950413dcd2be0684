/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastConvolutionImageFilterBase_h
#define itkFastConvolutionImageFilterBase_h

#include "FastFilteringDetail/Convolution.h"
#include "itkConvolutionImageFilterBase.h"

namespace itk
{
/** \class FastConvolutionImageFilterBase
 * \brief The parameters and regions of ITK's convolution, for a kernel of any scalar type.
 *
 * The output is out[x] = sum of k[j] * in[x + floor(K/2) - j], where K is the kernel's size. The kernel's own origin,
 * spacing and direction are ignored. Pixels with several components are filtered component by component.
 *
 * Results are within 1e-5 * sum|k| * max|in| of the true ones (1e-12 for double), and exact for an integer kernel on
 * integer pixels. Unlike ConvolutionImageFilter, which truncates and wraps, integer output is rounded to nearest and
 * clamped. A NaN, an infinity or a spike changes only outputs that have it under a non-zero tap.
 *
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TKernelImage = TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT FastConvolutionImageFilterBase : public ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastConvolutionImageFilterBase);

  using Self = FastConvolutionImageFilterBase;
  using Superclass = ImageToImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkOverrideGetNameOfClassMacro(FastConvolutionImageFilterBase);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;
  static_assert(TKernelImage::ImageDimension == ImageDimension && TOutputImage::ImageDimension == ImageDimension,
                "Input, kernel and output must have one dimension");

  using InputImageType = TInputImage;
  using OutputImageType = TOutputImage;
  using KernelImageType = TKernelImage;
  using KernelImageBaseType = ImageBase<ImageDimension>;
  using InputPixelType = typename InputImageType::PixelType;
  using OutputPixelType = typename OutputImageType::PixelType;
  using KernelPixelType = typename KernelImageType::PixelType;
  using InputIndexType = typename InputImageType::IndexType;
  using OutputIndexType = typename OutputImageType::IndexType;
  using KernelIndexType = typename KernelImageType::IndexType;
  using InputSizeType = typename InputImageType::SizeType;
  using OutputSizeType = typename OutputImageType::SizeType;
  using KernelSizeType = typename KernelImageType::SizeType;
  using SizeValueType = typename InputSizeType::SizeValueType;
  using InputRegionType = typename InputImageType::RegionType;
  using OutputRegionType = typename OutputImageType::RegionType;
  using KernelRegionType = typename KernelImageType::RegionType;
  using BoundaryConditionType = ImageBoundaryCondition<TInputImage>;
  using DefaultBoundaryConditionType = ZeroFluxNeumannBoundaryCondition<TInputImage>;
  using BorderEnum = FastFilteringEnums::Border;
  using OutputRegionModeEnum = ConvolutionImageFilterBaseEnums::ConvolutionImageFilterOutputRegion;
#ifndef ITK_LEGACY_REMOVE
  using BoundaryConditionPointerType = BoundaryConditionType *;
  using OutputRegionModeType = OutputRegionModeEnum;
  static constexpr OutputRegionModeEnum SAME = OutputRegionModeEnum::SAME;
  static constexpr OutputRegionModeEnum VALID = OutputRegionModeEnum::VALID;
#endif

  /** The kernel: an image of any scalar type, with finite values. */
  virtual void
  SetKernelImage(const KernelImageBaseType * kernel)
  {
    this->ProcessObject::SetInput("KernelImage", const_cast<KernelImageBaseType *>(kernel));
  }

  /** The kernel, or null if it is not of the kernel type in the template. */
  virtual const KernelImageType *
  GetKernelImage() const
  {
    return dynamic_cast<const KernelImageType *>(this->GetKernelImageBase());
  }

  /** The kernel, whatever its type. */
  const KernelImageBaseType *
  GetKernelImageBase() const
  {
    return static_cast<const KernelImageBaseType *>(this->ProcessObject::GetInput("KernelImage"));
  }

  /** What lies outside the image: Replicate (aaa|abc), the default; Reflect (cba|abc), as in SciPy; Mirror (dcb|abc),
   * as in OpenCV; Periodic; or Zero. Of this and a BoundaryCondition, the one that was set last counts. */
  virtual void
  SetBorder(BorderEnum border);
  itkGetEnumMacro(Border, BorderEnum);
  fastFilteringEnumeratorMacro(Border, Replicate);
  fastFilteringEnumeratorMacro(Border, Reflect);
  fastFilteringEnumeratorMacro(Border, Mirror);
  fastFilteringEnumeratorMacro(Border, Periodic);
  fastFilteringEnumeratorMacro(Border, Zero);

  /** The same as one of ITK's classes. The filter does not own the condition. One that is not exactly ITK's zero-flux,
   * constant or periodic class has its GetPixel() called, from several threads. */
  virtual void
  SetBoundaryCondition(BoundaryConditionType * condition);
  itkGetConstMacro(BoundaryCondition, BoundaryConditionType *);

  /** Whether to divide the kernel by its sum, which must not be zero. Off by default. */
  itkSetMacro(Normalize, bool);
  itkGetConstMacro(Normalize, bool);
  itkBooleanMacro(Normalize);

  /** SAME, the default, gives the input's region. VALID gives only the pixels whose window lies within the image. */
  itkSetEnumMacro(OutputRegionMode, OutputRegionModeEnum);
  itkGetEnumMacro(OutputRegionMode, OutputRegionModeEnum);
  virtual void
  SetOutputRegionModeToSame()
  {
    this->SetOutputRegionMode(OutputRegionModeEnum::SAME);
  }
  virtual void
  SetOutputRegionModeToValid()
  {
    this->SetOutputRegionMode(OutputRegionModeEnum::VALID);
  }

  /** How the last update was computed, and why. It is meant for people, and its wording may change. */
  std::string
  GetPlan() const
  {
    return fastfiltering::Describe(m_Plan);
  }

protected:
  FastConvolutionImageFilterBase();
  ~FastConvolutionImageFilterBase() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  void
  VerifyPreconditions() const override;

  /** The kernel need not lie in the image's physical space. */
  void
  VerifyInputInformation() const override
  {}

  void
  GenerateOutputInformation() override;

  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;

  virtual fastfiltering::OperatorPointer
  MakePlan(const fastfiltering::Convolution & convolution) = 0;

private:
  fastfiltering::Border
  MakeBorder() const;

  BorderEnum m_Border{ BorderEnum::Replicate };

  DefaultBoundaryConditionType   m_DefaultBoundaryCondition{};
  BoundaryConditionType *        m_BoundaryCondition{ &m_DefaultBoundaryCondition };
  bool                           m_Normalize{ false };
  OutputRegionModeEnum           m_OutputRegionMode{ OutputRegionModeEnum::SAME };
  fastfiltering::OperatorPointer m_Plan{};
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastConvolutionImageFilterBase.hxx"
#endif

#endif
