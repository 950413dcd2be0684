/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastBinaryErodeImageFilter_h
#define itkFastBinaryErodeImageFilter_h

#include "itkFastBinaryMorphologyImageFilterBase.h"

namespace itk
{
/** \class FastBinaryErodeImageFilter
 * \brief Shrinks a mask, or one label of a label map, by a structuring element.
 *
 * This takes the place of BinaryErodeImageFilter.
 *
 * \sa FastBinaryMorphologyImageFilterBase, FastBinaryDilateImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage,
          typename TOutputImage = TInputImage,
          typename TKernel = FlatStructuringElement<TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT FastBinaryErodeImageFilter
  : public FastBinaryMorphologyImageFilterBase<TInputImage, TOutputImage, TKernel>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastBinaryErodeImageFilter);

  using Self = FastBinaryErodeImageFilter;
  using Superclass = FastBinaryMorphologyImageFilterBase<TInputImage, TOutputImage, TKernel>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(FastBinaryErodeImageFilter);

  using InputPixelType = typename TInputImage::PixelType;

  /** Another name for ForegroundValue. */
  void
  SetErodeValue(InputPixelType value)
  {
    this->SetForegroundValue(value);
  }
  InputPixelType
  GetErodeValue() const
  {
    return this->GetForegroundValue();
  }

protected:
  FastBinaryErodeImageFilter()
    : Superclass(fastfiltering::Operation::Erode)
  {}
  ~FastBinaryErodeImageFilter() override = default;
};
} // namespace itk

#endif
