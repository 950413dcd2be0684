/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkOrientedGaussianImageFilterBase_h
#define itkOrientedGaussianImageFilterBase_h

#include "FastFilteringDetail/Oriented.h"
#include "itkImageToImageFilter.h"

namespace itk
{
/** \class OrientedGaussianImageFilterBase
 * \brief The parameters of long, thin Gaussian filters, which find structures that round ones lose in noise.
 *
 * The image is filtered once with an isotropic Gaussian, and shifted copies of that are summed.
 * Lengths are physical, and orientations honour the direction matrix.
 *
 * A unit step gives an Edge of 1. A bright tube or sheet of contrast 1, whose profile is a Gaussian as wide as the
 * filter, gives a Line or Sheet of 1. Smooth keeps the mean.
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TOutputImage>
class ITK_TEMPLATE_EXPORT OrientedGaussianImageFilterBase : public ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(OrientedGaussianImageFilterBase);

  using Self = OrientedGaussianImageFilterBase;
  using Superclass = ImageToImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkOverrideGetNameOfClassMacro(OrientedGaussianImageFilterBase);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;
  static_assert(std::is_arithmetic_v<typename TInputImage::PixelType>, "The input must be an image of scalars");
  using BorderEnum = FastFilteringEnums::Border;
  using StructureEnum = OrientedGaussianImageFilterEnums::Structure;
  using OrientationType = Vector<double, ImageDimension>;

  /** Edge, the default, is the first derivative across a step. Line is the second derivative across a tube, and Sheet
   * across a plate; in 2-D they are alike. Smooth is the Gaussian of a Line, with no derivative. */
  itkSetEnumMacro(Structure, StructureEnum);
  itkGetEnumMacro(Structure, StructureEnum);
  fastFilteringEnumeratorMacro(Structure, Edge);
  fastFilteringEnumeratorMacro(Structure, Line);
  fastFilteringEnumeratorMacro(Structure, Sheet);
  fastFilteringEnumeratorMacro(Structure, Smooth);

  /** The sigma across the structure. It must be set, unless a bank has Scales. The envelope narrows the kernel a
   * little, to a width of 1 / sqrt(1 / SigmaAcross^2 + 1 / SigmaAlong^2). */
  itkSetMacro(SigmaAcross, double);
  itkGetConstMacro(SigmaAcross, double);

  /** The sigma along the structure: from 1 to 100 times SigmaAcross. By default 0, for 3 times. */
  itkSetMacro(SigmaAlong, double);
  itkGetConstMacro(SigmaAlong, double);

  /** Whether lengths are in physical units, as by default, or in pixels. */
  itkSetMacro(UseImageSpacing, bool);
  itkGetConstMacro(UseImageSpacing, bool);
  itkBooleanMacro(UseImageSpacing);

  /** What lies outside the image: Replicate (aaa|abc), the default; Reflect (cba|abc), as in SciPy; Mirror (dcb|abc),
   * as in OpenCV; Periodic; or Zero. */
  itkSetEnumMacro(Border, BorderEnum);
  itkGetEnumMacro(Border, BorderEnum);
  fastFilteringEnumeratorMacro(Border, Replicate);
  fastFilteringEnumeratorMacro(Border, Reflect);
  fastFilteringEnumeratorMacro(Border, Mirror);
  fastFilteringEnumeratorMacro(Border, Periodic);
  fastFilteringEnumeratorMacro(Border, Zero);

  /** A bound on the RMS error of each kernel, over its own RMS. From 1e-6 to 0.5; 0.01 by default. */
  itkSetMacro(Tolerance, double);
  itkGetConstMacro(Tolerance, double);

  /** How each scale was computed in the last update. It is meant for people, and its wording may change. */
  std::string
  GetPlan() const
  {
    return m_Planned.text;
  }

protected:
  OrientedGaussianImageFilterBase() = default;
  ~OrientedGaussianImageFilterBase() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  void
  GenerateOutputInformation() override;

  void
  GenerateInputRequestedRegion() override;

  virtual void
  AddChannels(fastfiltering::OrientedRequest & request) const = 0;

  const fastfiltering::PlannedOriented &
  Planned() const
  {
    return m_Planned;
  }

private:
  StructureEnum                  m_Structure{ StructureEnum::Edge };
  double                         m_SigmaAcross{ 0 };
  double                         m_SigmaAlong{ 0 };
  bool                           m_UseImageSpacing{ true };
  BorderEnum                     m_Border{ BorderEnum::Replicate };
  double                         m_Tolerance{ 0.01 };
  fastfiltering::PlannedOriented m_Planned{};
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkOrientedGaussianImageFilterBase.hxx"
#endif

#endif
