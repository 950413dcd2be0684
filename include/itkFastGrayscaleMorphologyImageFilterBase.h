/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastGrayscaleMorphologyImageFilterBase_h
#define itkFastGrayscaleMorphologyImageFilterBase_h

#include "itkFastKernelImageFilterBase.h"
#include "itkMathematicalMorphologyEnums.h"

namespace itk
{
/** \class FastGrayscaleMorphologyImageFilterBase
 * \brief What the fast grayscale filters share: a structuring element that may have heights.
 *
 * The element is a flat Kernel, a box of some Radius or a ball of some PhysicalRadius, whichever was set last; by
 * default a box of radius 1. A HeightImage gives it heights. Its runs and repeated lines are compared once and shared,
 * after F. Porikli, "Reshuffling: A Fast Algorithm for Filtering with Arbitrary Kernels".
 *
 * With a flat element the result equals that of ITK's BASIC and HISTO algorithms, bit for bit, except that an opening
 * or closing mirrors the element for its second pass. Pixels with several components are filtered component by
 * component. A NaN counts for nothing, and a window that holds nothing else gives NaN.
 *
 * \ingroup FastFiltering
 */
template <typename TInputImage,
          typename TOutputImage = TInputImage,
          typename TKernel = FlatStructuringElement<TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT FastGrayscaleMorphologyImageFilterBase
  : public FastKernelImageFilterBase<TInputImage, TOutputImage, TKernel>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastGrayscaleMorphologyImageFilterBase);

  using Self = FastGrayscaleMorphologyImageFilterBase;
  using Superclass = FastKernelImageFilterBase<TInputImage, TOutputImage, TKernel>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkOverrideGetNameOfClassMacro(FastGrayscaleMorphologyImageFilterBase);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;

  /** The heights h of an element that is not flat: an image of any scalar type, with minus infinity outside the
   * element. If a flat element is set too, it must have this size, and only its pixels count. With c at half the size,
   * rounded down, dilation is the greatest in[x + c - j] + h[j], and erosion the least in[x - c + j] - h[j]. Integer
   * output is rounded and clamped. */
  fastFilteringScalarInputMacro(HeightImage);

#ifndef ITK_WRAPPING_PARSER
  using AlgorithmEnum = MathematicalMorphologyEnums::Algorithm;
  using AlgorithmType = AlgorithmEnum;
  static constexpr AlgorithmEnum BASIC = AlgorithmEnum::BASIC;
  static constexpr AlgorithmEnum HISTO = AlgorithmEnum::HISTO;
  static constexpr AlgorithmEnum ANCHOR = AlgorithmEnum::ANCHOR;
  static constexpr AlgorithmEnum VHGW = AlgorithmEnum::VHGW;

  /** It has no effect, and lets a program for ITK's filters compile. */
  itkSetEnumMacro(Algorithm, AlgorithmEnum);
  itkGetEnumMacro(Algorithm, AlgorithmEnum);
#endif

protected:
  FastGrayscaleMorphologyImageFilterBase() = default;
  ~FastGrayscaleMorphologyImageFilterBase() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  /** The heights need not lie in the image's physical space. */
  void
  VerifyInputInformation() const override
  {}

  [[nodiscard]] fastfiltering::OperatorPointer
  MakePlan(const fastfiltering::GivenElement & element,
           const fastfiltering::ImageBuffer &  input,
           const fastfiltering::ImageBuffer &  output) const override;

  [[nodiscard]] virtual fastfiltering::MorphologyRequest
  MakeRequest() const = 0;

private:
  MathematicalMorphologyEnums::Algorithm m_Algorithm{ MathematicalMorphologyEnums::Algorithm::BASIC };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastGrayscaleMorphologyImageFilterBase.hxx"
#endif

#endif
