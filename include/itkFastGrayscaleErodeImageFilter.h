/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastGrayscaleErodeImageFilter_h
#define itkFastGrayscaleErodeImageFilter_h

#include "itkFastGrayscaleMorphologyImageFilterBase.h"
#include "itkNumericTraitsVectorPixel.h" // for the ComponentType of vectors

namespace itk
{
/** \class FastGrayscaleErodeImageFilter
 * \brief Gives each pixel the least value under a structuring element.
 *
 * This takes the place of GrayscaleErodeImageFilter.
 *
 * \sa FastGrayscaleMorphologyImageFilterBase, FastGrayscaleDilateImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage,
          typename TOutputImage = TInputImage,
          typename TKernel = FlatStructuringElement<TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT FastGrayscaleErodeImageFilter
  : public FastGrayscaleMorphologyImageFilterBase<TInputImage, TOutputImage, TKernel>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastGrayscaleErodeImageFilter);

  using Self = FastGrayscaleErodeImageFilter;
  using Superclass = FastGrayscaleMorphologyImageFilterBase<TInputImage, TOutputImage, TKernel>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;
  using ComponentType = typename Superclass::ComponentType;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(FastGrayscaleErodeImageFilter);

  /** The value of each component outside the image. By default it is the greatest of the type, and counts for nothing.
   */
  itkSetMacro(Boundary, ComponentType);
  itkGetConstMacro(Boundary, ComponentType);

protected:
  FastGrayscaleErodeImageFilter() = default;
  ~FastGrayscaleErodeImageFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  [[nodiscard]] fastfiltering::MorphologyRequest
  MakeRequest() const override;

private:
  static constexpr ComponentType DefaultBoundary = std::numeric_limits<ComponentType>::max();

  ComponentType m_Boundary{ DefaultBoundary };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastGrayscaleErodeImageFilter.hxx"
#endif

#endif
