/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastKernelImageFilterBase_h
#define itkFastKernelImageFilterBase_h

#include "FastFilteringDetail/Morphology.h"
#include "FastFilteringDetail/Parameters.h"
#include "itkFlatStructuringElement.h"
#include "itkImageToImageFilter.h"

namespace itk
{
/** \class FastKernelImageFilterBase
 * \brief The flat structuring element and the regions of the fast morphological filters and the median.
 *
 * The element is a Kernel, a box of some Radius or a ball of some PhysicalRadius, whichever was set last; by default a
 * box of radius 1.
 *
 * \ingroup FastFiltering
 */
template <typename TInputImage,
          typename TOutputImage = TInputImage,
          typename TKernel = FlatStructuringElement<TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT FastKernelImageFilterBase : public ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastKernelImageFilterBase);

  using Self = FastKernelImageFilterBase;
  using Superclass = ImageToImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkOverrideGetNameOfClassMacro(FastKernelImageFilterBase);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;

  using InputImageType = TInputImage;
  using OutputImageType = TOutputImage;
  using PixelType = typename TInputImage::PixelType;
  using ComponentType = fastfiltering::ComponentOf<TInputImage>;
  using KernelType = TKernel;
  using FlatKernelType = FlatStructuringElement<ImageDimension>;
  using RadiusType = Size<ImageDimension>;
  using RadiusValueType = typename RadiusType::SizeValueType;
  using InputPixelType = typename TInputImage::PixelType;
  using OutputPixelType = typename TOutputImage::PixelType;
  using SizeType = typename TInputImage::SizeType;
  using IndexType = typename TInputImage::IndexType;
  using OffsetType = typename TInputImage::OffsetType;
  using RegionType = typename TInputImage::RegionType;

  /** A flat element: one of ITK's structuring elements, or an image of any scalar type, which is read at once. The
   * image's non-zero pixels are the element, and its centre is at half its size, rounded down. */
  void
  SetKernel(const KernelType & kernel);
  void
  SetKernel(const ImageBase<ImageDimension> * image);
  itkGetConstReferenceMacro(Kernel, KernelType);

  /** Makes the element a box with this radius in pixels, on each axis or on all. */
  void
  SetRadius(const RadiusType & radius);
  void
  SetRadius(SizeValueType radius)
  {
    this->SetRadius(RadiusType::Filled(radius));
  }
  RadiusType
  GetRadius() const
  {
    return m_Kernel.GetRadius();
  }

  /** Makes the element a ball: the pixels whose centres lie within this physical distance. It is 0 while Kernel is the
   * element. */
  void
  SetPhysicalRadius(double radius)
  {
    fastfiltering::SetIfChanged(*this, m_PhysicalRadius, std::optional(radius));
  }
  double
  GetPhysicalRadius() const
  {
    return m_PhysicalRadius.value_or(0);
  }

  /** How the output is computed, once its information is up to date. It is meant for people, and its wording may
   * change. */
  std::string
  GetPlan() const
  {
    return fastfiltering::Describe(m_Plan);
  }

protected:
  FastKernelImageFilterBase();
  ~FastKernelImageFilterBase() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  void
  GenerateOutputInformation() override;

  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;

  [[nodiscard]] virtual fastfiltering::OperatorPointer
  MakePlan(const fastfiltering::GivenElement & element,
           const fastfiltering::ImageBuffer &  input,
           const fastfiltering::ImageBuffer &  output) const = 0;

private:
  KernelType                     m_Kernel{};
  bool                           m_KernelIsDefault{ true };
  std::optional<double>          m_PhysicalRadius{};
  fastfiltering::OperatorPointer m_Plan{};
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastKernelImageFilterBase.hxx"
#endif

#endif
