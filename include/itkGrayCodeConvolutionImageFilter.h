/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkGrayCodeConvolutionImageFilter_h
#define itkGrayCodeConvolutionImageFilter_h

#include "FastFilteringDetail/GrayCode.h"
#include "itkImageToImageFilter.h"

namespace itk
{
/** \class GrayCodeConvolutionImageFilter
 * \brief Convolves an image with the strongest Walsh-Hadamard projections of a kernel.
 *
 * The kernel is padded with zeros to powers of two, so the approximation may reach beyond it. The centre is that of
 * ConvolutionImageFilter, and the border replicates. With neither a count nor a tolerance, the result is exact.
 *
 * FastConvolutionImageFilter's Tolerance has more ways to approximate a kernel, and is mostly faster.
 *
 * \sa GrayCodeKernelBankImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TOutputImage = fastfiltering::RealImage<TInputImage>>
class ITK_TEMPLATE_EXPORT GrayCodeConvolutionImageFilter : public ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(GrayCodeConvolutionImageFilter);

  using Self = GrayCodeConvolutionImageFilter;
  using Superclass = ImageToImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(GrayCodeConvolutionImageFilter);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;

  /** The kernel: an image of any scalar type, with finite values. */
  fastFilteringScalarInputMacro(KernelImage);

  /** How many projections to keep; by default 0, for as many as Tolerance needs. */
  itkSetMacro(NumberOfKernels, unsigned int);
  itkGetConstMacro(NumberOfKernels, unsigned int);

  /** A bound on the sum of the magnitudes of the kernel's error, over that of the kernel; 0 by default. */
  itkSetMacro(Tolerance, double);
  itkGetConstMacro(Tolerance, double);

  /** How many projections the last update kept. */
  unsigned int
  GetNumberOfKernelsUsed() const
  {
    return m_Planned.count;
  }

  /** The error that they reached, as Tolerance measures it. */
  double
  GetApproximationError() const
  {
    return m_Planned.error;
  }

  /** How the last update was computed. It is meant for people, and its wording may change. */
  std::string
  GetPlan() const
  {
    return fastfiltering::Describe(m_Planned.plan);
  }

protected:
  GrayCodeConvolutionImageFilter()
  {
    this->AddRequiredInputName("KernelImage");
  }
  ~GrayCodeConvolutionImageFilter() override = default;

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
  unsigned int                     m_NumberOfKernels{ 0 };
  double                           m_Tolerance{ 0 };
  fastfiltering::PlannedProjection m_Planned{};
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkGrayCodeConvolutionImageFilter.hxx"
#endif

#endif
