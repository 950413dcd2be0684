/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastConvolutionImageFilter_h
#define itkFastConvolutionImageFilter_h

#include "FastFilteringDetail/Parameters.h"
#include "itkFastConvolutionImageFilterBase.h"

namespace itk
{
/** \class FastConvolutionImageFilter
 * \brief Convolves an image with any kernel, by the method that is fastest for it.
 *
 * This takes the place of ConvolutionImageFilter and FFTConvolutionImageFilter. A cost model chooses among:
 *
 * - Direct: one multiply-add for each tap.
 * - Separable: one pass for each axis, if the kernel is an outer product, or a short sum of them.
 * - Reshuffled: runs, mirrored taps and repeated lines of the kernel are summed once, and shared.
 * - FFT: by tiles, with the module's own vectorised transform.
 *
 * With a Tolerance it also weighs cheaper kernels that are near the given one, and this method:
 *
 * - Hierarchical: a cascade of short smoothing kernels, and a small kernel with its taps far apart.
 *
 * After an update, GetPlan() says what was chosen and why. The plan is kept while the kernel stays the same.
 *
 * \sa FastConvolutionImageFilterBase, ReshufflingConvolutionImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TKernelImage = TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT FastConvolutionImageFilter
  : public FastConvolutionImageFilterBase<TInputImage, TKernelImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastConvolutionImageFilter);

  using Self = FastConvolutionImageFilter;
  using Superclass = FastConvolutionImageFilterBase<TInputImage, TKernelImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;
  using MethodEnum = FastConvolutionImageFilterEnums::Method;
  using EffectiveKernelImageType = Image<double, TInputImage::ImageDimension>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(FastConvolutionImageFilter);

  /** The method to use; Automatic by default. One that cannot meet the tolerance for this kernel is refused. */
  itkSetEnumMacro(Method, MethodEnum);
  itkGetEnumMacro(Method, MethodEnum);
  fastFilteringEnumeratorMacro(Method, Automatic);
  fastFilteringEnumeratorMacro(Method, Direct);
  fastFilteringEnumeratorMacro(Method, Separable);
  fastFilteringEnumeratorMacro(Method, Reshuffled);
  fastFilteringEnumeratorMacro(Method, FFT);
  fastFilteringEnumeratorMacro(Method, Hierarchical);

  /** A bound on the sum of the magnitudes of the kernel's error, over that of the kernel: from 0, the default, to less
   * than 1. The kernel's sum is kept. */
  itkSetMacro(Tolerance, double);
  itkGetConstMacro(Tolerance, double);

#ifndef ITK_WRAPPING_PARSER
  using SizeValueType = typename Superclass::SizeValueType;

  /** It has no effect, and lets a program for ITK's FFT filter compile. The planner chooses the lengths. */
  itkSetMacro(SizeGreatestPrimeFactor, SizeValueType);
  itkGetConstMacro(SizeGreatestPrimeFactor, SizeValueType);
#endif

  /** The method of the last update; Automatic before the first. */
  MethodEnum
  GetSelectedMethod() const
  {
    return m_Planned.method;
  }

  /** The error that the last update reached, as Tolerance measures it. */
  double
  GetApproximationError() const
  {
    return m_Planned.error;
  }

  /** The kernel that the last update convolved with, of the given one's size, and normalised if that was asked for.
   * It is null before the first update. */
  typename EffectiveKernelImageType::Pointer
  GetEffectiveKernel() const;

protected:
  FastConvolutionImageFilter() = default;
  ~FastConvolutionImageFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  fastfiltering::OperatorPointer
  MakePlan(const fastfiltering::Convolution & convolution) override;

private:
  MethodEnum                         m_Method{ MethodEnum::Automatic };
  double                             m_Tolerance{ 0 };
  itk::SizeValueType                 m_SizeGreatestPrimeFactor{ 5 };
  fastfiltering::FastConvolutionPlan m_Planned{};
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastConvolutionImageFilter.hxx"
#endif

#endif
