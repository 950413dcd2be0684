/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastBlackTopHatImageFilter_h
#define itkFastBlackTopHatImageFilter_h

#include "itkFastGrayscaleClosingImageFilter.h"

namespace itk
{
/** \class FastBlackTopHatImageFilter
 * \brief The closing less the input: the dark structures that the element does not fit into, made bright.
 *
 * This takes the place of BlackTopHatImageFilter, and has the parameters of the closing. The difference is taken as
 * each row is written. It is never negative, and is clamped where a signed type cannot hold it. To subtract the
 * background under a rolling ball, give the ball as HeightImage and turn SafeBorder off.
 *
 * \sa FastGrayscaleClosingImageFilter, FastWhiteTopHatImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage,
          typename TOutputImage = TInputImage,
          typename TKernel = FlatStructuringElement<TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT FastBlackTopHatImageFilter
  : public FastGrayscaleClosingImageFilter<TInputImage, TOutputImage, TKernel>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastBlackTopHatImageFilter);

  using Self = FastBlackTopHatImageFilter;
  using Superclass = FastGrayscaleClosingImageFilter<TInputImage, TOutputImage, TKernel>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(FastBlackTopHatImageFilter);

#ifndef ITK_WRAPPING_PARSER
  /** It has no effect, and lets a program for ITK's filter compile. */
  itkSetMacro(ForceAlgorithm, bool);
  itkGetConstMacro(ForceAlgorithm, bool);
  itkBooleanMacro(ForceAlgorithm);
#endif

protected:
  FastBlackTopHatImageFilter() = default;
  ~FastBlackTopHatImageFilter() override = default;

  [[nodiscard]] fastfiltering::MorphologyRequest
  MakeRequest() const override;

private:
  bool m_ForceAlgorithm{ false };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastBlackTopHatImageFilter.hxx"
#endif

#endif
