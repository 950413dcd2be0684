/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkHierarchicalCorrelationImageFilter_h
#define itkHierarchicalCorrelationImageFilter_h

#include "itkHierarchicalImageFilterBase.h"

namespace itk
{
/** \class HierarchicalCorrelationImageFilter
 * \brief One level of Burt's hierarchy: a correlation with a wide, nearly Gaussian kernel, made of small ones.
 *
 * With the defaults, level l has a sigma of about 0.56 * 2^l pixels. Reduce is off by default. The output's origin,
 * spacing and direction say where its nodes lie.
 *
 * \sa HierarchicalImageFilterBase, GaussianPyramidImageFilter, FastGaussianImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TOutputImage = fastfiltering::RealImage<TInputImage>>
class ITK_TEMPLATE_EXPORT HierarchicalCorrelationImageFilter
  : public HierarchicalImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(HierarchicalCorrelationImageFilter);

  using Self = HierarchicalCorrelationImageFilter;
  using Superclass = HierarchicalImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(HierarchicalCorrelationImageFilter);

  using OperatorEnum = HierarchicalCorrelationImageFilterEnums::Operator;
  using KernelParameterType = FixedArray<double, TInputImage::ImageDimension>;

  /** The level, where 0 is the input; 1 by default. */
  itkSetMacro(Level, unsigned int);
  itkGetConstMacro(Level, unsigned int);

  /** Smooth, the default, gives the level itself. Three band-pass operators subtract something wider from it: the next
   * level (LevelDifference), this level of a wider kernel (KernelDifference), or the next level expanded back
   * (ExpandDifference). FirstDerivative and SecondDerivative are Burt's D1 and D2, unscaled: with d between two nodes
   * of the level, in N dimensions, they give 2^(N-1) d and -3^(N-1) d^2 / 2 times the derivative. D1 lies between
   * nodes. */
  itkSetEnumMacro(Operator, OperatorEnum);
  itkGetEnumMacro(Operator, OperatorEnum);
  fastFilteringEnumeratorMacro(Operator, Smooth);
  fastFilteringEnumeratorMacro(Operator, LevelDifference);
  fastFilteringEnumeratorMacro(Operator, KernelDifference);
  fastFilteringEnumeratorMacro(Operator, ExpandDifference);
  fastFilteringEnumeratorMacro(Operator, FirstDerivative);
  fastFilteringEnumeratorMacro(Operator, SecondDerivative);

  /** Burt's a for the wider kernel of KernelDifference, which needs it to be set. */
  fastFilteringPerAxisMacro(SurroundKernelParameter, KernelParameterType, double);

  /** The axis of the derivatives; 0 by default. */
  itkSetMacro(Axis, unsigned int);
  itkGetConstMacro(Axis, unsigned int);

protected:
  HierarchicalCorrelationImageFilter();
  ~HierarchicalCorrelationImageFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  void
  GenerateOutputInformation() override;

private:
  fastfiltering::Correlation
  MakeCorrelationRequest() const;

  unsigned int        m_Level{ 1 };
  OperatorEnum        m_Operator{ OperatorEnum::Smooth };
  KernelParameterType m_SurroundKernelParameter{};
  unsigned int        m_Axis{ 0 };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkHierarchicalCorrelationImageFilter.hxx"
#endif

#endif
