/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastWhiteTopHatImageFilter_h
#define itkFastWhiteTopHatImageFilter_h

#include "itkFastGrayscaleOpeningImageFilter.h"

namespace itk
{
/** \class FastWhiteTopHatImageFilter
 * \brief The input less its opening: the bright structures that the element does not fit into.
 *
 * This takes the place of WhiteTopHatImageFilter, and has the parameters of the opening. The difference is taken as
 * each row is written. It is never negative, and is clamped where a signed type cannot hold it. To subtract the
 * background under a rolling ball, give the ball as HeightImage and turn SafeBorder off.
 *
 * \sa FastGrayscaleOpeningImageFilter, FastBlackTopHatImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage,
          typename TOutputImage = TInputImage,
          typename TKernel = FlatStructuringElement<TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT FastWhiteTopHatImageFilter
  : public FastGrayscaleOpeningImageFilter<TInputImage, TOutputImage, TKernel>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastWhiteTopHatImageFilter);

  using Self = FastWhiteTopHatImageFilter;
  using Superclass = FastGrayscaleOpeningImageFilter<TInputImage, TOutputImage, TKernel>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(FastWhiteTopHatImageFilter);

#ifndef ITK_WRAPPING_PARSER
  /** It has no effect, and lets a program for ITK's filter compile. */
  itkSetMacro(ForceAlgorithm, bool);
  itkGetConstMacro(ForceAlgorithm, bool);
  itkBooleanMacro(ForceAlgorithm);
#endif

protected:
  FastWhiteTopHatImageFilter() = default;
  ~FastWhiteTopHatImageFilter() override = default;

  [[nodiscard]] fastfiltering::MorphologyRequest
  MakeRequest() const override;

private:
  bool m_ForceAlgorithm{ false };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastWhiteTopHatImageFilter.hxx"
#endif

#endif
