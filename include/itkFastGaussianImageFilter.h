/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastGaussianImageFilter_h
#define itkFastGaussianImageFilter_h

#include "itkFastGaussianImageFilterBase.h"

namespace itk
{
/** \class FastGaussianImageFilter
 * \brief Smooths an image with a Gaussian of any width, in about the time of a few copies.
 *
 * It takes the place of DiscreteGaussianImageFilter and SmoothingRecursiveGaussianImageFilter. It keeps the mean
 * intensity, never cuts its kernel short, and takes images of any size. Integer output is rounded to nearest.
 *
 * \sa FastGaussianImageFilterBase, FastGaussianDerivativeImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT FastGaussianImageFilter : public FastGaussianImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastGaussianImageFilter);

  using Self = FastGaussianImageFilter;
  using Superclass = FastGaussianImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(FastGaussianImageFilter);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;

  /** An optional image of any scalar type, on the input's grid. Pixels where it is zero or NaN count for nothing,
   * whatever they hold: each output is the weighted mean of the others, or 0 if none is within the kernel's reach. */
  fastFilteringScalarInputMacro(MaskImage);

  /** How many axes are smoothed, counted from the first; all by default. With 3, a series of volumes is not smoothed
   * through time. */
  itkSetMacro(FilterDimensionality, unsigned int);
  itkGetConstMacro(FilterDimensionality, unsigned int);

  /** It has no effect, and lets a program for ITK's filter run. The input is never overwritten. */
  itkSetMacro(InPlace, bool);
  itkGetConstMacro(InPlace, bool);
  itkBooleanMacro(InPlace);

  bool
  CanRunInPlace() const
  {
    return false;
  }

protected:
  FastGaussianImageFilter()
  {
    this->AddOptionalInputName("MaskImage");
  }
  ~FastGaussianImageFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  void
  VerifyInputInformation() const override;

  const ImageBase<ImageDimension> *
  GetMask() const override;

  fastfiltering::GaussianRequest
  MakeRequest() const override;

private:
  unsigned int m_FilterDimensionality{ ImageDimension };
  bool         m_InPlace{ false };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastGaussianImageFilter.hxx"
#endif

#endif
