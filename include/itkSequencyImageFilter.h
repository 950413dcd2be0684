/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkSequencyImageFilter_h
#define itkSequencyImageFilter_h

#include "FastFilteringDetail/Sequency.h"
#include "itkImageToImageFilter.h"

namespace itk
{
/** \class SequencyImageFilter
 * \brief Multiplies each Walsh-Hadamard coefficient of each block by a gain of its own.
 *
 * The transform, the gains and the inverse are fused. Blocks start at the image's first pixel, and the last ones are
 * filled by replicating the border.
 *
 * \sa DyadicSequencyImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TOutputImage = fastfiltering::RealImage<TInputImage>>
class ITK_TEMPLATE_EXPORT SequencyImageFilter : public ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(SequencyImageFilter);

  using Self = SequencyImageFilter;
  using Superclass = ImageToImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(SequencyImageFilter);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;
  static_assert(std::is_arithmetic_v<typename TInputImage::PixelType>, "The input must be an image of scalars");

  /** The gain at each sequency, from the mean's in the first pixel on, of any scalar type. Its size is the block's, and
   * a power of two on each axis. */
  fastFilteringScalarInputMacro(GainImage);

  /** How the last update was computed. It is meant for people, and its wording may change. */
  std::string
  GetPlan() const
  {
    return fastfiltering::Describe(m_Plan);
  }

protected:
  SequencyImageFilter()
  {
    this->AddRequiredInputName("GainImage");
  }
  ~SequencyImageFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  /** The gains need not lie in the image's physical space. */
  void
  VerifyInputInformation() const override
  {}

  void
  GenerateOutputInformation() override;

  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;

private:
  fastfiltering::OperatorPointer m_Plan{};
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkSequencyImageFilter.hxx"
#endif

#endif
