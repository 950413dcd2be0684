/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastGrayscaleOpeningImageFilter_h
#define itkFastGrayscaleOpeningImageFilter_h

#include "itkFastGrayscaleMorphologyImageFilterBase.h"

namespace itk
{
/** \class FastGrayscaleOpeningImageFilter
 * \brief Erodes and then dilates, which removes bright structures that the element does not fit into.
 *
 * This takes the place of GrayscaleMorphologicalOpeningImageFilter. It holds only tiles of the erosion.
 *
 * \sa FastGrayscaleMorphologyImageFilterBase, FastGrayscaleClosingImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage,
          typename TOutputImage = TInputImage,
          typename TKernel = FlatStructuringElement<TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT FastGrayscaleOpeningImageFilter
  : public FastGrayscaleMorphologyImageFilterBase<TInputImage, TOutputImage, TKernel>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastGrayscaleOpeningImageFilter);

  using Self = FastGrayscaleOpeningImageFilter;
  using Superclass = FastGrayscaleMorphologyImageFilterBase<TInputImage, TOutputImage, TKernel>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(FastGrayscaleOpeningImageFilter);

  /** Whether the element may be centred outside the image, so that structures at the border are kept. On by default. */
  itkSetMacro(SafeBorder, bool);
  itkGetConstMacro(SafeBorder, bool);
  itkBooleanMacro(SafeBorder);

protected:
  FastGrayscaleOpeningImageFilter() = default;
  ~FastGrayscaleOpeningImageFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  [[nodiscard]] fastfiltering::MorphologyRequest
  MakeRequest() const override;

private:
  bool m_SafeBorder{ true };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastGrayscaleOpeningImageFilter.hxx"
#endif

#endif
