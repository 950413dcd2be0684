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
class Pyramid;

constexpr unsigned int MostPyramidLevels = 64;

/** What the filters of a hierarchy share. For a reconstruction, the input is the finest level. */
struct HierarchySettings
{
  ImageBuffer                                   input;
  ImageBuffer                                   output;
  HierarchicalCorrelationImageFilterEnums::Type type;
  unsigned int                                  scaleRatio;
  std::vector<double>                           kernelParameter; // none for Burt's best
  std::optional<ImageBuffer>                    generatingKernel;
  bool                                          reduce;
};

struct Correlation
{
  unsigned int                                      level;
  HierarchicalCorrelationImageFilterEnums::Operator kind;
  unsigned int                                      axis;
  std::vector<double>                               surroundKernelParameter;
};

struct PlannedCorrelation : PlannedStep
{
  Placement placement;
};

struct PlannedPyramid
{
  std::shared_ptr<const Pyramid> pyramid;
  std::vector<Placement>         placements;
  std::string                    text;
};

FastFiltering_EXPORT double
BestKernelParameter(HierarchicalCorrelationImageFilterEnums::Type type);

FastFiltering_EXPORT PlannedCorrelation
PlanCorrelation(const ProcessObject & filter, const HierarchySettings & settings, const Correlation & correlation);

FastFiltering_EXPORT PlannedPyramid
PlanPyramid(const ProcessObject & filter, const HierarchySettings & settings, unsigned int levels, bool laplacian);

/** The levels of a registration pyramid, from the factors of each. */
FastFiltering_EXPORT PlannedPyramid
PlanShrinking(const ProcessObject &                          filter,
              const ImageBuffer &                            input,
              const ImageBuffer &                            output,
              const std::vector<std::vector<unsigned int>> & schedule,
              double                                         maximumError);

FastFiltering_EXPORT ImageIORegion
RegionRead(const Pyramid & pyramid, const ImageBuffer & input, const std::vector<ImageBuffer> & outputs);

FastFiltering_EXPORT void
Run(ProcessObject &                  filter,
    const Pyramid &                  pyramid,
    const ImageBuffer &              input,
    const std::vector<ImageBuffer> & outputs);

/** Refuses levels that no pyramid with these settings has. */
FastFiltering_EXPORT std::string
VerifyLevels(const ProcessObject & filter, const HierarchySettings & settings, const std::vector<ImageBuffer> & levels);

/** The part of each level that the requested region of the output is made from. */
FastFiltering_EXPORT std::vector<ImageIORegion>
                     RegionsToReconstruct(const HierarchySettings & settings, unsigned int levels);

FastFiltering_EXPORT void
Reconstruct(ProcessObject & filter, const HierarchySettings & settings, const std::vector<ImageBuffer> & levels);

/** All indexed outputs of a filter. */
template <typename TFilter>
std::vector<ImageBuffer>
OutputBuffers(TFilter & filter)
{
  std::vector<ImageBuffer> outputs;
  for (unsigned int level = 0; level < filter.GetNumberOfIndexedOutputs(); ++level)
  {
    outputs.push_back(BufferOf(*filter.GetOutput(level)));
  }
  return outputs;
}

template <typename TFilter>
std::vector<ImageBuffer>
AllocateOutputs(TFilter & filter)
{
  for (unsigned int level = 0; level < filter.GetNumberOfIndexedOutputs(); ++level)
  {
    Allocate(*filter.GetOutput(level));
  }
  return OutputBuffers(filter);
}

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
