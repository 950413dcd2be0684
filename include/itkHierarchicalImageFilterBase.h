/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkHierarchicalImageFilterBase_h
#define itkHierarchicalImageFilterBase_h

#include "FastFilteringDetail/Hierarchy.h"
#include "FastFilteringDetail/Parameters.h"
#include "itkImageToImageFilter.h"

namespace itk
{
/** \class HierarchicalImageFilterBase
 * \brief The generating kernel of a hierarchical correlation, which makes each level from the one before.
 *
 * The method is P. J. Burt's, in "Fast, Hierarchical Correlations with Gaussian-like Kernels" (1980). Level 0 is the
 * input. Every level is exactly what it would be if the input's border were replicated without end. Pixels with several
 * components are filtered component by component.
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TOutputImage>
class ITK_TEMPLATE_EXPORT HierarchicalImageFilterBase : public ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(HierarchicalImageFilterBase);

  using Self = HierarchicalImageFilterBase;
  using Superclass = ImageToImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkOverrideGetNameOfClassMacro(HierarchicalImageFilterBase);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;
  using TypeEnum = HierarchicalCorrelationImageFilterEnums::Type;
  using KernelParameterType = FixedArray<double, ImageDimension>;

  /** Odd, the default, centres its kernel on a pixel, and Even between two. Fractional has the ratio 3/2, and only a
   * reduced form. The others are lattices of the plane; all but Hexagonal2 turn the axes at each level. The hexagonal
   * ones take (1, 0), (0, 1), (1, -1) and their opposites for a pixel's neighbours. */
  itkSetEnumMacro(Type, TypeEnum);
  itkGetEnumMacro(Type, TypeEnum);
  fastFilteringEnumeratorMacro(Type, Odd);
  fastFilteringEnumeratorMacro(Type, Even);
  fastFilteringEnumeratorMacro(Type, Fractional);
  fastFilteringEnumeratorMacro(Type, Hexagonal2);
  fastFilteringEnumeratorMacro(Type, HexagonalRoot3);
  fastFilteringEnumeratorMacro(Type, SquareRoot2);
  fastFilteringEnumeratorMacro(Type, SquareRoot5);
  fastFilteringEnumeratorMacro(Type, HexagonalRoot7);

  /** The ratio of scales between two levels, for Odd and Even; 2 by default. */
  itkSetMacro(ScaleRatio, unsigned int);
  itkGetConstMacro(ScaleRatio, unsigned int);

  /** Burt's a on each axis: from 1/4 to 1/2, where less is wider, or from 1/48 to 35/276 for Fractional. Until it is
   * set, it is his best for the type: 0.4, 0.37 or 0.085. Ratios over 2 have no a, and take a B-spline. */
  void
  SetKernelParameter(const KernelParameterType & parameter)
  {
    fastfiltering::SetIfChanged(*this, m_KernelParameter, std::optional(parameter));
  }
  void
  SetKernelParameter(double parameter)
  {
    this->SetKernelParameter(MakeFilled<KernelParameterType>(parameter));
  }
  KernelParameterType
  GetKernelParameter() const
  {
    return m_KernelParameter.value_or(MakeFilled<KernelParameterType>(fastfiltering::BestKernelParameter(m_Type)));
  }

  /** A kernel of your own, of any scalar type, in place of Burt's. A single row serves for every axis. It must sum to
   * 1, be symmetric, fall off from its centre, and give every pixel the same total weight in the next level. */
  fastFilteringScalarInputMacro(GeneratingKernel);

  /** Whether each level keeps only its own nodes, or has the size of the input. */
  itkSetMacro(Reduce, bool);
  itkGetConstMacro(Reduce, bool);
  itkBooleanMacro(Reduce);

  /** How the last update was computed. It is meant for people, and its wording may change. */
  std::string
  GetPlan() const
  {
    return fastfiltering::Describe(m_Plan);
  }

protected:
  explicit HierarchicalImageFilterBase(bool reduce);
  ~HierarchicalImageFilterBase() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  /** Neither the kernel nor a coarse level lies on the input's grid. */
  void
  VerifyInputInformation() const override
  {}

  void
  GenerateOutputInformation() override;

  fastfiltering::HierarchySettings
  MakeHierarchyRequest() const;

  /** Keeps the plan, and gives the outputs their regions and geometry. */
  void
  Adopt(const fastfiltering::PlannedLevels & planned);

  const fastfiltering::Operator &
  Plan() const
  {
    return *m_Plan;
  }

  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;

private:
  TypeEnum                           m_Type{ TypeEnum::Odd };
  unsigned int                       m_ScaleRatio{ 2 };
  std::optional<KernelParameterType> m_KernelParameter{};
  bool                               m_Reduce;
  fastfiltering::OperatorPointer     m_Plan{};
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkHierarchicalImageFilterBase.hxx"
#endif

#endif
