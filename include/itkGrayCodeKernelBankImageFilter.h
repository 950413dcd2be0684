/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkGrayCodeKernelBankImageFilter_h
#define itkGrayCodeKernelBankImageFilter_h

#include "FastFilteringDetail/GrayCode.h"
#include "FastFilteringDetail/Parameters.h"
#include "itkImageToImageFilter.h"

namespace itk
{
/** \class GrayCodeKernelBankImageFilter
 * \brief Convolves an image with a whole family of kernels, at two additions for each, whatever their size.
 *
 * The method is from "The Gray-Code Filter Kernels", by G. Ben-Artzi, H. Hel-Or and Y. Hel-Or (2007). A kernel starts
 * as a seed v, and is doubled along an axis, to [v, v] or to [v, -v], until it has KernelSize. With the default seed of
 * 1, these are the Walsh-Hadamard kernels. Component i of the output is the convolution with GetKernelImage(i).
 *
 * Integer pixels and seeds give exact sums. An output too large for memory is refused, but can be streamed.
 *
 * \sa GrayCodeConvolutionImageFilter, GrayCodePatternMatchingImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage,
          typename TOutputImage = VectorImage<fastfiltering::RealComponentOf<TInputImage>, TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT GrayCodeKernelBankImageFilter : public ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(GrayCodeKernelBankImageFilter);

  using Self = GrayCodeKernelBankImageFilter;
  using Superclass = ImageToImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(GrayCodeKernelBankImageFilter);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;
  static_assert(std::is_arithmetic_v<typename TInputImage::PixelType>, "The input must be an image of scalars");
  using SizeType = Size<ImageDimension>;
  using KernelImageType = Image<double, ImageDimension>;
  using OrderingEnum = GrayCodeKernelBankImageFilterEnums::Ordering;

  /** The size of the kernels: on each axis, the seed's length times a power of two. 8 by default. */
  fastFilteringPerAxisMacro(KernelSize, SizeType, SizeValueType);

  /** How many kernels of the ordering to use; by default 0, for all. */
  itkSetMacro(NumberOfKernels, unsigned int);
  itkGetConstMacro(NumberOfKernels, unsigned int);

  /** The seeds of every axis, or of one: a list of orthogonal lines of one length. As many as they are long give a
   * complete basis. An empty list, the default, stands for the seed [1]. */
  void
  SetSeeds(const std::vector<std::vector<double>> & seeds);
  void
  SetSeeds(unsigned int axis, const std::vector<std::vector<double>> & seeds)
  {
    fastfiltering::SetOnAxis(*this, m_Seeds, axis, seeds);
  }
  std::vector<std::vector<double>>
  GetSeeds(unsigned int axis) const
  {
    return m_Seeds[fastfiltering::VerifyAxis(*this, axis, ImageDimension)];
  }

  /** A seed that need not be separable, of any scalar type, in place of Seeds. */
  fastFilteringScalarInputMacro(SeedImage);

  /** Whole numbers a, for every axis or for one, so that a level doubles v to [v, a v] or [v, -a v]. Give one for each
   * level, the shortest first, or one for all. They are 1 by default; with others the kernels are not orthogonal. */
  void
  SetAlphas(const std::vector<int> & alphas);
  void
  SetAlphas(unsigned int axis, const std::vector<int> & alphas)
  {
    fastfiltering::SetOnAxis(*this, m_Alphas, axis, alphas);
  }
  std::vector<int>
  GetAlphas(unsigned int axis) const
  {
    return m_Alphas[fastfiltering::VerifyAxis(*this, axis, ImageDimension)];
  }

  /** Sequency, the default, goes from smooth kernels to busy ones. Greedy goes by falling priority. Optimal collects
   * the most priority while each kernel differs in one level from the one before. */
  itkSetEnumMacro(Ordering, OrderingEnum);
  itkGetEnumMacro(Ordering, OrderingEnum);
  fastFilteringEnumeratorMacro(Ordering, Sequency);
  fastFilteringEnumeratorMacro(Ordering, Greedy);
  fastFilteringEnumeratorMacro(Ordering, Optimal);

  /** For Greedy and Optimal: a value of 0 or more for each kernel of the family, in the order of Sequency. */
  void
  SetPriorities(const std::vector<double> & priorities)
  {
    fastfiltering::SetIfChanged(*this, m_Priorities, priorities);
  }
  std::vector<double>
  GetPriorities() const
  {
    return m_Priorities;
  }

  /** Sets each priority to the kernel's mean share in the squared difference between a pattern of KernelSize and
   * windows of an image. Both may have any scalar type. Set the size, seeds and alphas first. */
  void
  LearnPriorities(const ImageBase<ImageDimension> * image, const ImageBase<ImageDimension> * pattern);

  /** The kernel of component i. */
  typename KernelImageType::Pointer
  GetKernelImage(unsigned int i) const;

  /** How the last update was computed. It is meant for people, and its wording may change. */
  std::string
  GetPlan() const
  {
    return fastfiltering::Describe(m_Plan);
  }

protected:
  GrayCodeKernelBankImageFilter()
  {
    this->AddOptionalInputName("SeedImage");
  }
  ~GrayCodeKernelBankImageFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  /** The seed need not lie in the image's physical space. */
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
  fastfiltering::KernelFamily
  MakeFamilyRequest() const;

  /** The search for an optimal order is not repeated for each kernel that is asked for. */
  const std::vector<std::size_t> &
  Kernels() const;

  SizeType                                      m_KernelSize{ SizeType::Filled(8) };
  unsigned int                                  m_NumberOfKernels{ 0 };
  std::vector<std::vector<std::vector<double>>> m_Seeds = decltype(m_Seeds)(ImageDimension);
  std::vector<std::vector<int>>                 m_Alphas = decltype(m_Alphas)(ImageDimension);
  OrderingEnum                                  m_Ordering{ OrderingEnum::Sequency };
  std::vector<double>                           m_Priorities{};
  mutable std::vector<std::size_t>              m_Kernels{};
  mutable ModifiedTimeType                      m_KernelsTime{ 0 };
  fastfiltering::OperatorPointer                m_Plan{};
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkGrayCodeKernelBankImageFilter.hxx"
#endif

#endif
