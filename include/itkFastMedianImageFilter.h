/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastMedianImageFilter_h
#define itkFastMedianImageFilter_h

#include "itkFastKernelImageFilterBase.h"

namespace itk
{
/** \class FastMedianImageFilter
 * \brief Gives each pixel the median, or the value of any other rank, under a box or any flat element.
 *
 * This takes the place of MedianImageFilter, and with a box it gives the same bits. A pixel x looks at in[x + k] for
 * the offsets k of the element. A NaN counts for nothing, and a window that holds nothing else gives NaN. Pixels with
 * several components are filtered component by component.
 *
 * Small windows go through a selection network, and large ones through a sliding histogram. In a mask, the pixels are
 * only counted.
 *
 * \sa FastKernelImageFilterBase
 * \ingroup FastFiltering
 */
template <typename TInputImage,
          typename TOutputImage = TInputImage,
          typename TKernel = FlatStructuringElement<TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT FastMedianImageFilter : public FastKernelImageFilterBase<TInputImage, TOutputImage, TKernel>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastMedianImageFilter);

  using Self = FastMedianImageFilter;
  using Superclass = FastKernelImageFilterBase<TInputImage, TOutputImage, TKernel>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(FastMedianImageFilter);

  using BorderEnum = FastFilteringEnums::Border;
  using InputSizeType = typename TInputImage::SizeType;
  using InputImageRegionType = typename TInputImage::RegionType;
  using OutputImageRegionType = typename TOutputImage::RegionType;

  /** From 0, for the least value, to 1, for the greatest; 0.5 by default. Of n sorted numbers, counted from 0, it picks
   * the one at Rank * n, rounded down, as SciPy's percentile_filter does. */
  itkSetMacro(Rank, double);
  itkGetConstMacro(Rank, double);

  /** What lies outside the image: Replicate (aaa|abc), the default; Reflect (cba|abc), as in SciPy; Mirror (dcb|abc),
   * as in OpenCV; Periodic; or Zero. */
  itkSetEnumMacro(Border, BorderEnum);
  itkGetEnumMacro(Border, BorderEnum);
  fastFilteringEnumeratorMacro(Border, Replicate);
  fastFilteringEnumeratorMacro(Border, Reflect);
  fastFilteringEnumeratorMacro(Border, Mirror);
  fastFilteringEnumeratorMacro(Border, Periodic);
  fastFilteringEnumeratorMacro(Border, Zero);

protected:
  FastMedianImageFilter() = default;
  ~FastMedianImageFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  [[nodiscard]] fastfiltering::OperatorPointer
  MakePlan(const fastfiltering::GivenElement & element,
           const fastfiltering::ImageBuffer &  input,
           const fastfiltering::ImageBuffer &  output) const override;

private:
  double     m_Rank{ 0.5 };
  BorderEnum m_Border{ BorderEnum::Replicate };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastMedianImageFilter.hxx"
#endif

#endif
