/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastGaussianImageFilterBase_h
#define itkFastGaussianImageFilterBase_h

#include "FastFilteringDetail/Gaussian.h"
#include "itkImageToImageFilter.h"

namespace itk
{
/** \class FastGaussianImageFilterBase
 * \brief The parameters of the fast Gaussian and its derivatives.
 *
 * Each axis is filtered directly if its kernel is short, and otherwise through a coarser grid, after P. J. Burt's
 * "Fast, Hierarchical Correlations with Gaussian-like Kernels". So the time hardly depends on sigma. Where
 * a filter takes pixels with several components, it filters them one by one.
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TOutputImage>
class ITK_TEMPLATE_EXPORT FastGaussianImageFilterBase : public ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastGaussianImageFilterBase);

  using Self = FastGaussianImageFilterBase;
  using Superclass = ImageToImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkOverrideGetNameOfClassMacro(FastGaussianImageFilterBase);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;
  using SigmaArrayType = FixedArray<double, ImageDimension>;
  using ArrayType = SigmaArrayType;
  using BorderEnum = FastFilteringEnums::Border;
  using ScalarRealType = double;
  using PixelType = typename TInputImage::PixelType;
  using InputPixelType = PixelType;
  using OutputPixelType = typename TOutputImage::PixelType;

  /** The standard deviation on each axis, from 0 up; 1 by default. An axis with 0 is not smoothed. */
  fastFilteringPerAxisMacro(SigmaArray, SigmaArrayType, double);

  /** The same as SigmaArray, but GetSigma() gives the value of the first axis. */
  void
  SetSigma(double sigma)
  {
    this->SetSigmaArray(sigma);
  }
  void
  SetSigma(const SigmaArrayType & sigma)
  {
    this->SetSigmaArray(sigma);
  }
  double
  GetSigma() const
  {
    return m_SigmaArray[0];
  }

  /** Whether lengths are in physical units, as by default, or in pixels. */
  itkSetMacro(UseImageSpacing, bool);
  itkGetConstMacro(UseImageSpacing, bool);
  itkBooleanMacro(UseImageSpacing);

  /** Whether to multiply a derivative by sigma to the power of its order, so that scales can be compared. Off by
   * default. As in ITK, it does not change smoothing. */
  itkSetMacro(NormalizeAcrossScale, bool);
  itkGetConstMacro(NormalizeAcrossScale, bool);
  itkBooleanMacro(NormalizeAcrossScale);

  /** What lies outside the image: Replicate (aaa|abc), the default; Reflect (cba|abc), as in SciPy; Mirror (dcb|abc),
   * as in OpenCV; Periodic; or Zero. */
  itkSetEnumMacro(Border, BorderEnum);
  itkGetEnumMacro(Border, BorderEnum);
  fastFilteringEnumeratorMacro(Border, Replicate);
  fastFilteringEnumeratorMacro(Border, Reflect);
  fastFilteringEnumeratorMacro(Border, Mirror);
  fastFilteringEnumeratorMacro(Border, Periodic);
  fastFilteringEnumeratorMacro(Border, Zero);

  /** The most by which the impulse response may differ from that of the sampled Gaussian, over its own peak.
   * From 1e-10 to 0.1; 1e-3 by default. */
  itkSetMacro(Tolerance, double);
  itkGetConstMacro(Tolerance, double);

  /** How the last update was computed. It is meant for people, and its wording may change. */
  std::string
  GetPlan() const
  {
    return fastfiltering::Describe(m_Plan);
  }

protected:
  FastGaussianImageFilterBase() = default;
  ~FastGaussianImageFilterBase() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  void
  GenerateOutputInformation() override;

  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;

  virtual const ImageBase<ImageDimension> *
  GetMask() const
  {
    return nullptr;
  }

  virtual fastfiltering::GaussianRequest
  MakeRequest() const;

  /** The output has its geometry by then. */
  virtual fastfiltering::OperatorPointer
  MakePlan();

private:
  SigmaArrayType                 m_SigmaArray{ MakeFilled<SigmaArrayType>(1.0) };
  bool                           m_UseImageSpacing{ true };
  bool                           m_NormalizeAcrossScale{ false };
  BorderEnum                     m_Border{ BorderEnum::Replicate };
  double                         m_Tolerance{ 1e-3 };
  fastfiltering::OperatorPointer m_Plan{};
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastGaussianImageFilterBase.hxx"
#endif

#endif
