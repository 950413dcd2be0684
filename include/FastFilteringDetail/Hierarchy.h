/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringHierarchy_h
#define itkFastFilteringHierarchy_h

#include "FastFilteringDetail/Bridge.h"
#include "itkHierarchicalCorrelationImageFilterEnums.h"

/** Internal: the bridge to the hierarchies and pyramids. */
namespace itk::fastfiltering
{

constexpr unsigned int MostPyramidLevels = 64;

/** What the filters of a hierarchy share, with their images. For a reconstruction, the input is the finest level. */
struct HierarchySettings : HierarchyRequest
{
  ImageBuffer                input;
  ImageBuffer                output;
  std::optional<ImageBuffer> generatingKernel;
};

struct Correlation
{
  unsigned int        level;
  HierarchyOperator   kind;
  unsigned int        axis;
  std::vector<double> surroundKernelParameter;
};

struct PlannedLevels
{
  OperatorPointer        plan;
  std::vector<Placement> placements; // of the outputs
};

FastFiltering_EXPORT double
BestKernelParameter(HierarchyType type);

FastFiltering_EXPORT PlannedLevels
PlanCorrelation(const ProcessObject & filter, const HierarchySettings & settings, const Correlation & correlation);

FastFiltering_EXPORT PlannedLevels
PlanPyramid(const ProcessObject & filter, const HierarchySettings & settings, unsigned int levels, bool laplacian);

/** The levels of a registration pyramid, from the factors of each. */
FastFiltering_EXPORT OperatorPointer
PlanShrinking(const ProcessObject &                          filter,
              const ImageBuffer &                            input,
              const ImageBuffer &                            output,
              const std::vector<std::vector<unsigned int>> & schedule,
              double                                         maximumError);

/** Refuses levels that no pyramid with these settings has. */
FastFiltering_EXPORT OperatorPointer
PlanReconstruction(const ProcessObject &            filter,
                   const HierarchySettings &        settings,
                   const std::vector<ImageBuffer> & levels);

/** Asks every output of a pyramid for the part that is asked of one. */
template <typename TFilter>
void
RequestAlike(TFilter & filter, const DataObject * output)
{
  const auto * asked = dynamic_cast<const typename TFilter::OutputImageType *>(output);
  for (unsigned int level = 0; asked && level < filter.GetNumberOfIndexedOutputs(); ++level)
  {
    if (auto * other = filter.GetOutput(level); other != asked)
    {
      other->SetRequestedRegion(RegionCovering(*other, *asked));
    }
  }
}
} // namespace itk::fastfiltering

#endif
