/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkReshufflingConvolutionImageFilter_h
#define itkReshufflingConvolutionImageFilter_h

#include "itkFastConvolutionImageFilterBase.h"

namespace itk
{
/** \class ReshufflingConvolutionImageFilter
 * \brief Convolves an image with a kernel whose coefficients repeat, multiplying once for each distinct value.
 *
 * The method is F. Porikli's, in "Reshuffling: A Fast Algorithm for Filtering with Arbitrary Kernels" (2008). A kernel
 * can be quantised to a few values first, which trades a bounded error for speed.
 *
 * FastConvolutionImageFilter reshuffles by itself where that is fastest.
 *
 * \sa FastConvolutionImageFilterBase
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TKernelImage = TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT ReshufflingConvolutionImageFilter
  : public FastConvolutionImageFilterBase<TInputImage, TKernelImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(ReshufflingConvolutionImageFilter);

  using Self = ReshufflingConvolutionImageFilter;
  using Superclass = FastConvolutionImageFilterBase<TInputImage, TKernelImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;
  using AccessEnum = ReshufflingConvolutionImageFilterEnums::Access;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(ReshufflingConvolutionImageFilter);

  /** SingleOutput, the default, gathers the inputs of each output, and shares the sums of repeated lines where that is
   * faster. SingleInput scatters each input to its outputs, which is slower: it stores once for each tap. */
  itkSetEnumMacro(Access, AccessEnum);
  itkGetEnumMacro(Access, AccessEnum);
  fastFilteringEnumeratorMacro(Access, SingleOutput);
  fastFilteringEnumeratorMacro(Access, SingleInput);

  /** The most distinct non-zero values that the kernel keeps; 0, the default, leaves it exact. The values are optimal
   * in the least-squares sense. Zeros stay zero, and the kernel's sum is kept. */
  itkSetMacro(NumberOfLevels, unsigned int);
  itkGetConstMacro(NumberOfLevels, unsigned int);

  /** The percentage of the non-zero coefficients that repeated another in the last update, after quantisation. */
  itkGetConstMacro(Redundancy, double);

  /** The most by which quantisation can have changed a pixel of the last update, in grey levels, given the range of
   * the finite input that it read. */
  itkGetConstMacro(ErrorBound, double);

protected:
  ReshufflingConvolutionImageFilter() = default;
  ~ReshufflingConvolutionImageFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  fastfiltering::OperatorPointer
  MakePlan(const fastfiltering::Convolution & convolution) override;

private:
  AccessEnum   m_Access{ AccessEnum::SingleOutput };
  unsigned int m_NumberOfLevels{ 0 };
  double       m_Redundancy{ 0 };
  double       m_ErrorBound{ 0 };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkReshufflingConvolutionImageFilter.hxx"
#endif

#endif
