/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastRichardsonLucyDeconvolutionImageFilter_h
#define itkFastRichardsonLucyDeconvolutionImageFilter_h

#include "FastFilteringDetail/Convolution.h"
#include "itkImageToImageFilter.h"

namespace itk
{
/** \class FastRichardsonLucyDeconvolutionImageFilter
 * \brief Restores an image that a known point spread function has blurred.
 *
 * This takes the place of RichardsonLucyDeconvolutionImageFilter, and like it starts from the input. Each iteration
 * divides the input by the blurred estimate, correlates that with the point spread function, and multiplies the
 * estimate by the result. The two convolutions are planned as FastConvolutionImageFilter plans them, so a separable or
 * low-rank function costs less. Their borders replicate.
 *
 * Results are finite and not negative. An input that is negative, NaN or infinite counts as 0.
 *
 * An IterationEvent comes before each iteration. When the output is streamed, each piece runs all iterations, on a halo
 * of NumberOfIterations times the kernel's size.
 *
 * \sa FastConvolutionImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TOutputImage = fastfiltering::RealImage<TInputImage>>
class ITK_TEMPLATE_EXPORT FastRichardsonLucyDeconvolutionImageFilter
  : public ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastRichardsonLucyDeconvolutionImageFilter);

  using Self = FastRichardsonLucyDeconvolutionImageFilter;
  using Superclass = ImageToImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(FastRichardsonLucyDeconvolutionImageFilter);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;

  /** The point spread function, sampled on the input's grid, with its centre at index floor(size / 2). It may have any
   * scalar type. No value may be negative, and one must be positive. */
  fastFilteringScalarInputMacro(KernelImage);

  /** 10 by default, and at most 100000. More give a sharper image, and more noise. */
  itkSetMacro(NumberOfIterations, unsigned int);
  itkGetConstMacro(NumberOfIterations, unsigned int);

  /** On by default. As in ITK's filter, the kernel's scale cancels in each iteration, so the result is the same. */
  itkSetMacro(Normalize, bool);
  itkGetConstMacro(Normalize, bool);
  itkBooleanMacro(Normalize);

  /** The error that the kernel may have in each convolution, as in FastConvolutionImageFilter: from 0, the default, to
   * less than 1. */
  itkSetMacro(Tolerance, double);
  itkGetConstMacro(Tolerance, double);

  /** An observer of IterationEvent turns this on to keep the estimate as it is. The filter then turns it off again,
   * so of a streamed output it stops one piece. */
  itkSetMacro(StopIteration, bool);
  itkGetConstMacro(StopIteration, bool);
  itkBooleanMacro(StopIteration);

  /** The number of iterations that are done. */
  itkGetConstMacro(Iteration, unsigned int);

  /** How the last update was computed, and why. It is meant for people, and its wording may change. */
  std::string
  GetPlan() const
  {
    return fastfiltering::Describe(m_Plan);
  }

protected:
  FastRichardsonLucyDeconvolutionImageFilter()
  {
    this->AddRequiredInputName("KernelImage");
  }
  ~FastRichardsonLucyDeconvolutionImageFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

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

private:
  unsigned int                   m_NumberOfIterations{ 10 };
  bool                           m_Normalize{ true };
  double                         m_Tolerance{ 0 };
  bool                           m_StopIteration{ false };
  unsigned int                   m_Iteration{ 0 };
  fastfiltering::OperatorPointer m_Plan{};
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastRichardsonLucyDeconvolutionImageFilter.hxx"
#endif

#endif
