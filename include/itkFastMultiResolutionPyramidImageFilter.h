/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastMultiResolutionPyramidImageFilter_h
#define itkFastMultiResolutionPyramidImageFilter_h

#include "FastFilteringDetail/Hierarchy.h"
#include "FastFilteringDetail/Parameters.h"
#include "itkMultiResolutionPyramidImageFilter.h"

namespace itk
{
/** \class FastMultiResolutionPyramidImageFilter
 * \brief Takes the place of MultiResolutionPyramidImageFilter in a registration, with any schedule.
 *
 * The levels have the same geometry, and output 0 is the coarsest. Each pixel is the input under a Gaussian whose sigma
 * is half the factor, centred exactly on that pixel. The kernel errs by at most 1e-3 of its peak, or by MaximumError if
 * that is less. UseShrinkImageFilter has no effect. Integer output is rounded to nearest.
 *
 * \sa GaussianPyramidImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT FastMultiResolutionPyramidImageFilter
  : public MultiResolutionPyramidImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastMultiResolutionPyramidImageFilter);

  using Self = FastMultiResolutionPyramidImageFilter;
  using Superclass = MultiResolutionPyramidImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(FastMultiResolutionPyramidImageFilter);

  /** At most 32, since the first shrink factor is 2 to the power of one less. */
  void
  SetNumberOfLevels(unsigned int levels) override;

  void
  GenerateOutputInformation() override;

  void
  GenerateOutputRequestedRegion(DataObject * output) override;

  void
  GenerateInputRequestedRegion() override;

  /** How the last update was computed. It is meant for people, and its wording may change. */
  std::string
  GetPlan() const
  {
    return fastfiltering::Describe(m_Plan);
  }

protected:
  FastMultiResolutionPyramidImageFilter() = default;
  ~FastMultiResolutionPyramidImageFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  void
  GenerateData() override;

private:
  fastfiltering::OperatorPointer m_Plan{};
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastMultiResolutionPyramidImageFilter.hxx"
#endif

#endif
