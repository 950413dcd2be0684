/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastGrayscaleDilateImageFilter_h
#define itkFastGrayscaleDilateImageFilter_h

#include "itkFastGrayscaleMorphologyImageFilterBase.h"
#include "itkNumericTraitsVectorPixel.h" // for the ComponentType of vectors

namespace itk
{
/** \class FastGrayscaleDilateImageFilter
 * \brief Gives each pixel the greatest value under a structuring element.
 *
 * This takes the place of GrayscaleDilateImageFilter. As there, a flat element is not mirrored.
 *
 * \sa FastGrayscaleMorphologyImageFilterBase, FastGrayscaleErodeImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage,
          typename TOutputImage = TInputImage,
          typename TKernel = FlatStructuringElement<TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT FastGrayscaleDilateImageFilter
  : public FastGrayscaleMorphologyImageFilterBase<TInputImage, TOutputImage, TKernel>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastGrayscaleDilateImageFilter);

  using Self = FastGrayscaleDilateImageFilter;
  using Superclass = FastGrayscaleMorphologyImageFilterBase<TInputImage, TOutputImage, TKernel>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;
  using ComponentType = typename Superclass::ComponentType;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(FastGrayscaleDilateImageFilter);

  /** The value of each component outside the image. By default it is the least of the type, and counts for nothing. */
  itkSetMacro(Boundary, ComponentType);
  itkGetConstMacro(Boundary, ComponentType);

protected:
  FastGrayscaleDilateImageFilter() = default;
  ~FastGrayscaleDilateImageFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  [[nodiscard]] fastfiltering::MorphologyRequest
  MakeRequest() const override;

private:
  static constexpr ComponentType DefaultBoundary = std::numeric_limits<ComponentType>::lowest();

  ComponentType m_Boundary{ DefaultBoundary };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastGrayscaleDilateImageFilter.hxx"
#endif

#endif
