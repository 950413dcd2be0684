/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastBinaryMorphologyImageFilterBase_h
#define itkFastBinaryMorphologyImageFilterBase_h

#include "itkFastKernelImageFilterBase.h"

namespace itk
{
/** \class FastBinaryMorphologyImageFilterBase
 * \brief What the fast binary filters share: the values of the mask, and its border.
 *
 * The result equals that of ITK's binary filters, bit for bit. Only pixels of the ForegroundValue belong to the mask.
 * Other labels stay as they are, unless the mask grows over them. The element is mirrored, as in ITK: a pixel x looks
 * at in[x - k] for its offsets k. The work is done on one bit for each pixel.
 *
 * \ingroup FastFiltering
 */
template <typename TInputImage,
          typename TOutputImage = TInputImage,
          typename TKernel = FlatStructuringElement<TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT FastBinaryMorphologyImageFilterBase
  : public FastKernelImageFilterBase<TInputImage, TOutputImage, TKernel>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastBinaryMorphologyImageFilterBase);

  using Self = FastBinaryMorphologyImageFilterBase;
  using Superclass = FastKernelImageFilterBase<TInputImage, TOutputImage, TKernel>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkOverrideGetNameOfClassMacro(FastBinaryMorphologyImageFilterBase);

  using InputSizeType = typename TInputImage::SizeType;
  using InputImageRegionType = typename TInputImage::RegionType;
  using OutputImageRegionType = typename TOutputImage::RegionType;
  using InputPixelType = typename TInputImage::PixelType;
  using OutputPixelType = typename TOutputImage::PixelType;

  /** The value of the mask's pixels. As in ITK, it is by default the greatest of the type, so a mask of ones needs 1.
   */
  itkSetMacro(ForegroundValue, InputPixelType);
  itkGetConstMacro(ForegroundValue, InputPixelType);

  /** The value for pixels that leave the mask. As in ITK, it is by default the lowest of the type, which is 0 only if
   * that is unsigned. */
  itkSetMacro(BackgroundValue, OutputPixelType);
  itkGetConstMacro(BackgroundValue, OutputPixelType);

  /** Whether the outside of the image belongs to the mask. By default it has no effect: this is off for dilation, and
   * on for erosion. */
  itkSetMacro(BoundaryToForeground, bool);
  itkGetConstMacro(BoundaryToForeground, bool);
  itkBooleanMacro(BoundaryToForeground);

protected:
  explicit FastBinaryMorphologyImageFilterBase(fastfiltering::Operation operation);
  ~FastBinaryMorphologyImageFilterBase() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  [[nodiscard]] fastfiltering::OperatorPointer
  MakePlan(const fastfiltering::GivenElement & element,
           const fastfiltering::ImageBuffer &  input,
           const fastfiltering::ImageBuffer &  output) const override;

private:
  fastfiltering::Operation m_Operation;
  InputPixelType           m_ForegroundValue{ NumericTraits<InputPixelType>::max() };
  OutputPixelType          m_BackgroundValue{ NumericTraits<OutputPixelType>::NonpositiveMin() };
  bool                     m_BoundaryToForeground;
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastBinaryMorphologyImageFilterBase.hxx"
#endif

#endif
