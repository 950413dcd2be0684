/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkHadamardHaarImageFilterBase_h
#define itkHadamardHaarImageFilterBase_h

#include "FastFilteringDetail/Parameters.h"
#include "FastFilteringDetail/Sequency.h"
#include "itkImageToImageFilter.h"

namespace itk
{
/** \class HadamardHaarImageFilterBase
 * \brief A member of the family of transforms from Haar's to Hadamard's, on blocks of an image.
 *
 * The family is A. Drygajlo's, in "Dyadic Sequency Filters in Image Processing" (1984). A block of 2^p pixels goes
 * through p stages of sums and differences. Coefficients fall into p bands, and each band may end at an earlier stage
 * than the last. Blocks start at the image's first pixel, and the last ones are filled by replicating the border.
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TOutputImage>
class ITK_TEMPLATE_EXPORT HadamardHaarImageFilterBase : public ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(HadamardHaarImageFilterBase);

  using Self = HadamardHaarImageFilterBase;
  using Superclass = ImageToImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkOverrideGetNameOfClassMacro(HadamardHaarImageFilterBase);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;
  static_assert(std::is_arithmetic_v<typename TInputImage::PixelType>, "The input must be an image of scalars");
  using SizeType = Size<ImageDimension>;
  using TransformEnum = HadamardHaarTransformImageFilterEnums::Transform;

  /** A power of two on each axis. 1 leaves an axis alone, and 0 takes the whole of it, padded to a power of two. */
  fastFilteringPerAxisMacro(BlockSize, SizeType, SizeValueType);

  /** Hadamard, the default, takes every band through all stages. Haar ends band k at stage k. */
  void
  SetTransform(TransformEnum transform)
  {
    fastfiltering::SetIfChanged(*this, m_Transform, std::optional(transform));
  }
  TransformEnum
  GetTransform() const
  {
    return m_Transform.value_or(TransformEnum::Hadamard);
  }
  fastFilteringEnumeratorMacro(Transform, Hadamard);
  fastFilteringEnumeratorMacro(Transform, Haar);

  /** A hybrid, on one axis or on all: the last stage of each band k, from k to p - 1. If it is empty, Transform
   * decides. */
  void
  SetLastStages(unsigned int axis, const std::vector<int> & values)
  {
    fastfiltering::SetOnAxis(*this, m_LastStages, axis, values);
  }
  void
  SetLastStages(const std::vector<int> & values)
  {
    fastfiltering::SetIfChanged(*this, m_LastStages, decltype(m_LastStages)(ImageDimension, values));
  }
  std::vector<int>
  GetLastStages(unsigned int axis) const
  {
    return m_LastStages[fastfiltering::VerifyAxis(*this, axis, ImageDimension)];
  }

  /** On one axis or on all: the bit of the index that each stage pairs by. If it is empty, stage i takes bit i. */
  void
  SetBitPermutation(unsigned int axis, const std::vector<int> & values)
  {
    fastfiltering::SetOnAxis(*this, m_BitPermutation, axis, values);
  }
  void
  SetBitPermutation(const std::vector<int> & values)
  {
    fastfiltering::SetIfChanged(*this, m_BitPermutation, decltype(m_BitPermutation)(ImageDimension, values));
  }
  std::vector<int>
  GetBitPermutation(unsigned int axis) const
  {
    return m_BitPermutation[fastfiltering::VerifyAxis(*this, axis, ImageDimension)];
  }

  /** How the last update was computed. It is meant for people, and its wording may change. */
  std::string
  GetPlan() const
  {
    return fastfiltering::Describe(m_Plan);
  }

protected:
  explicit HadamardHaarImageFilterBase(SizeValueType blockSize);
  ~HadamardHaarImageFilterBase() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  void
  GenerateOutputInformation() override;

  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;

  virtual fastfiltering::OperatorPointer
  MakePlan(const fastfiltering::TransformFamily & family) = 0;

  fastfiltering::TransformFamily
  MakeFamilyRequest() const;

  /** Whether the user has named a member. */
  bool
  HasMember() const;

  void
  ForgetMember();

private:
  SizeType                       m_BlockSize;
  std::optional<TransformEnum>   m_Transform{};
  std::vector<std::vector<int>>  m_LastStages = decltype(m_LastStages)(ImageDimension);
  std::vector<std::vector<int>>  m_BitPermutation = decltype(m_BitPermutation)(ImageDimension);
  fastfiltering::OperatorPointer m_Plan{};
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkHadamardHaarImageFilterBase.hxx"
#endif

#endif
