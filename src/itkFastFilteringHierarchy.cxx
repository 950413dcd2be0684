/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#include "FastFilteringDetail/Hierarchy.h"

#include "Core/PlanTable.h"
#include "Engine/Compose.h"
#include "Gaussian/Gaussian.h"
#include "Hierarchical/Hierarchy.h"
#include "itkFastFilteringConversion.h"

namespace itk
{
std::ostream &
operator<<(std::ostream & out, HierarchicalCorrelationImageFilterEnums::Type value)
{
  return fastfiltering::PrintEnumerator(
    out,
    "itk::HierarchicalCorrelationImageFilterEnums::Type",
    { "Odd", "Even", "Fractional", "Hexagonal2", "HexagonalRoot3", "SquareRoot2", "SquareRoot5", "HexagonalRoot7" },
    static_cast<unsigned int>(value));
}

std::ostream &
operator<<(std::ostream & out, HierarchicalCorrelationImageFilterEnums::Operator value)
{
  return fastfiltering::PrintEnumerator(
    out,
    "itk::HierarchicalCorrelationImageFilterEnums::Operator",
    { "Smooth", "LevelDifference", "KernelDifference", "ExpandDifference", "FirstDerivative", "SecondDerivative" },
    static_cast<unsigned int>(value));
}
} // namespace itk

namespace itk::fastfiltering
{

namespace
{
static_assert(MostPyramidLevels == DeepestLevel + 1);

GeneratorSettings
ToGenerator(const HierarchySettings & settings)
{
  GeneratorSettings generator{ settings };
  if (settings.generatingKernel)
  {
    generator.kernel = ReadKernel(*settings.generatingKernel, "GeneratingKernel");
  }
  return generator;
}

Hierarchy
ToHierarchy(const HierarchySettings & settings, const GeneratorSettings & generator)
{
  Workload workload = ToWorkload(settings.input, settings.output);
  workload.size = ToBox(settings.input.largest).size; // The output's is still to be found.
  return { generator, ToBox(settings.input.largest), workload };
}

Hierarchy
ToHierarchy(const HierarchySettings & settings)
{
  return ToHierarchy(settings, ToGenerator(settings));
}

Hierarchy
ToSurround(const HierarchySettings & settings, const Correlation & correlation)
{
  if (correlation.surroundKernelParameter.empty())
  {
    Refuse(
      "Operator is KernelDifference, but SurroundKernelParameter is not set; it must be Burt's a of the wider kernel.");
  }
  GeneratorSettings surround{ settings, {}, "SurroundKernelParameter" };
  surround.parameters = correlation.surroundKernelParameter;
  return ToHierarchy(settings, surround);
}
} // namespace

double
BestKernelParameter(HierarchyType type)
{
  return BestParameter(type);
}

PlannedLevels
PlanCorrelation(const ProcessObject & filter, const HierarchySettings & settings, const Correlation & correlation)
{
  return Guarded(filter, [&] {
    const auto kind = correlation.kind;
    if (kind > HierarchyOperator::SecondDerivative)
    {
      Refuse("Operator is ",
             static_cast<int>(kind),
             "; it must be Smooth, one of the differences or one of the derivatives.");
    }
    if (correlation.axis >= settings.dimension)
    {
      Refuse("Axis is ", correlation.axis, "; it must be from 0 to ", settings.dimension - 1, '.');
    }
    const Hierarchy hierarchy = ToHierarchy(settings);
    const bool      twoKernels = kind == HierarchyOperator::KernelDifference;
    hierarchy.VerifyLevel("Level", correlation.level, kind == HierarchyOperator::Smooth || twoKernels ? 0 : -1);
    const auto surround = twoKernels ? std::optional(ToSurround(settings, correlation)) : std::nullopt;
    return PlannedLevels{ Described(
                            hierarchy.Apply(kind, correlation.level, correlation.axis, surround ? &*surround : nullptr),
                            hierarchy.Describe()),
                          { ToPlacement(hierarchy.GridOf(correlation.level, kind), settings.dimension) } };
  });
}

PlannedLevels
PlanPyramid(const ProcessObject & filter, const HierarchySettings & settings, unsigned int levels, bool laplacian)
{
  return Guarded(filter, [&] {
    const Hierarchy hierarchy = ToHierarchy(settings);
    hierarchy.VerifyLevel("NumberOfLevels", levels, 1);
    PlannedLevels planned{ PlanPyramid(hierarchy, levels, laplacian), {} };
    for (unsigned int level = 0; level < levels; ++level)
    {
      planned.placements.push_back(ToPlacement(hierarchy.GridOf(level), settings.dimension));
    }
    return planned;
  });
}

OperatorPointer
PlanShrinking(const ProcessObject &                          filter,
              const ImageBuffer &                            input,
              const ImageBuffer &                            output,
              const std::vector<std::vector<unsigned int>> & schedule,
              double                                         maximumError)
{
  return Guarded(filter, [&] {
    if (!(maximumError >= 1e-10))
    {
      Refuse("MaximumError is ", maximumError, "; it must be at least 1e-10.");
    }
    std::vector<Branch> levels;
    levels.reserve(schedule.size());
    std::string text = PlanRow("Method", "each level is made straight from the input");
    for (const std::vector<unsigned int> & factors : schedule)
    {
      levels.push_back(
        { PlanShrink(ToVector<Coordinate>(factors), std::min(maximumError, 1e-3), ToWorkload(input, output)) });
      text += PlanRow(Text("Level ", levels.size() - 1), "shrunk by ", ListText(factors));
    }
    return Described(Parallel(std::move(levels)), text);
  });
}

OperatorPointer
PlanReconstruction(const ProcessObject &            filter,
                   const HierarchySettings &        settings,
                   const std::vector<ImageBuffer> & levels)
{
  return Guarded(filter, [&] {
    const Hierarchy hierarchy = ToHierarchy(settings);
    hierarchy.VerifyLevel("The number of inputs", static_cast<unsigned int>(levels.size()), 1);
    for (unsigned int level = 1; level < levels.size(); ++level)
    {
      const ImageIORegion expected = ToRegion(hierarchy.GridOf(level).region, settings.dimension);
      if (levels[level].largest != expected || levels[level].components != settings.input.components)
      {
        Refuse("Input ",
               level,
               " has ",
               RegionText(levels[level].largest),
               " and ",
               levels[level].components,
               " components; it must have ",
               RegionText(expected),
               " and ",
               settings.input.components,
               ". Give the finest level first, and the pyramid's Type, ScaleRatio and Reduce.");
      }
    }
    return PlanReconstruction(hierarchy, static_cast<unsigned int>(levels.size()));
  });
}
} // namespace itk::fastfiltering
