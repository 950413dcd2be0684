/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastGrayscaleClosingImageFilter_h
#define itkFastGrayscaleClosingImageFilter_h

#include "itkFastGrayscaleMorphologyImageFilterBase.h"

namespace itk
{
/** \class FastGrayscaleClosingImageFilter
 * \brief Dilates and then erodes, which fills dark structures that the element does not fit into.
 *
 * This takes the place of GrayscaleMorphologicalClosingImageFilter. It holds only tiles of the dilation.
 *
 * \sa FastGrayscaleMorphologyImageFilterBase, FastGrayscaleOpeningImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage,
          typename TOutputImage = TInputImage,
          typename TKernel = FlatStructuringElement<TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT FastGrayscaleClosingImageFilter
  : public FastGrayscaleMorphologyImageFilterBase<TInputImage, TOutputImage, TKernel>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastGrayscaleClosingImageFilter);

  using Self = FastGrayscaleClosingImageFilter;
  using Superclass = FastGrayscaleMorphologyImageFilterBase<TInputImage, TOutputImage, TKernel>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(FastGrayscaleClosingImageFilter);

  /** Whether the element may be centred outside the image, so that structures at the border are kept. On by default. */
  itkSetMacro(SafeBorder, bool);
  itkGetConstMacro(SafeBorder, bool);
  itkBooleanMacro(SafeBorder);

protected:
  FastGrayscaleClosingImageFilter() = default;
  ~FastGrayscaleClosingImageFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  [[nodiscard]] fastfiltering::MorphologyRequest
  MakeRequest() const override;

private:
  bool m_SafeBorder{ true };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastGrayscaleClosingImageFilter.hxx"
#endif

#endif
