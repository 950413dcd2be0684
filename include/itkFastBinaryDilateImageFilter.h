/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastBinaryDilateImageFilter_h
#define itkFastBinaryDilateImageFilter_h

#include "itkFastBinaryMorphologyImageFilterBase.h"

namespace itk
{
/** \class FastBinaryDilateImageFilter
 * \brief Grows a mask, or one label of a label map, by a structuring element.
 *
 * This takes the place of BinaryDilateImageFilter.
 *
 * \sa FastBinaryMorphologyImageFilterBase, FastBinaryErodeImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage,
          typename TOutputImage = TInputImage,
          typename TKernel = FlatStructuringElement<TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT FastBinaryDilateImageFilter
  : public FastBinaryMorphologyImageFilterBase<TInputImage, TOutputImage, TKernel>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastBinaryDilateImageFilter);

  using Self = FastBinaryDilateImageFilter;
  using Superclass = FastBinaryMorphologyImageFilterBase<TInputImage, TOutputImage, TKernel>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(FastBinaryDilateImageFilter);

  using InputPixelType = typename TInputImage::PixelType;

  /** Another name for ForegroundValue. */
  void
  SetDilateValue(InputPixelType value)
  {
    this->SetForegroundValue(value);
  }
  InputPixelType
  GetDilateValue() const
  {
    return this->GetForegroundValue();
  }

protected:
  FastBinaryDilateImageFilter()
    : Superclass(fastfiltering::Operation::Dilate)
  {}
  ~FastBinaryDilateImageFilter() override = default;
};
} // namespace itk

#endif
