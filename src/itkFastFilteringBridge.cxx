/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#include "FastFilteringDetail/Bridge.h"

#include "Core/PlanTable.h"
#include "Engine/Compose.h"
#include "itkFastFilteringConversion.h"
#include "itkFastFilteringWorkers.h"

#include <numeric>

namespace itk
{
std::ostream &
operator<<(std::ostream & out, FastFilteringEnums::Border value)
{
  return fastfiltering::PrintEnumerator(out,
                                        "itk::FastFilteringEnums::Border",
                                        { "Replicate", "Reflect", "Mirror", "Periodic", "Zero" },
                                        static_cast<unsigned int>(value));
}
} // namespace itk

namespace itk::fastfiltering
{
void
VerifyImages(const ProcessObject & filter, const ImageBuffer & input, const ImageBuffer & output)
{
  Guarded(filter, [&] {
    if (input.largest.GetNumberOfPixels() == 0 || input.components == 0)
    {
      Refuse("Input has size ",
             SizeText(ToBox(input.largest).size),
             " and ",
             input.components,
             " components; it must have at least one pixel and one component.");
    }
    VerifyIndices(input.largest);
    if (output.components != input.components)
    {
      Refuse("The output's pixel type has ",
             output.components,
             " components; it must have ",
             input.components,
             ", as the input's does.");
    }
  });
}

void
VerifySameGrid(const ProcessObject & filter,
               const Placement &     first,
               const Placement &     second,
               GridTolerance         tolerances,
               const char *          name)
{
  Guarded(filter, [&] {
    const char * const advice = ". Resample it to the grid of the first input.";
    if (first.region != second.region)
    {
      Refuse(name, " has ", RegionText(second.region), "; it must have ", RegionText(first.region), advice);
    }
    const auto verify = [&](const std::vector<double> & wanted,
                            const std::vector<double> & given,
                            const std::string &         what,
                            double                      tolerance) {
      const auto agree = [&](double a, double b) { return std::abs(a - b) <= tolerance; };
      if (!std::equal(wanted.begin(), wanted.end(), given.begin(), agree))
      {
        Refuse(name, " has ", what, ListText(given), "; it must have ", ListText(wanted), advice);
      }
    };
    for (std::size_t axis = 0; axis < first.axes.size(); ++axis)
    {
      const std::vector<double> & step = first.axes[axis];
      const double                length = std::sqrt(std::inner_product(step.begin(), step.end(), step.begin(), 0.0));
      verify(step,
             second.axes[axis],
             Text("along axis ", axis, " the physical step "),
             (tolerances.coordinate + tolerances.direction) * length);
      verify(first.origin, second.origin, "the origin ", 100 * tolerances.coordinate * length);
    }
  });
}

void
ReleaseOutputs(ProcessObject & filter)
{
  for (const auto & image : filter.GetOutputs())
  {
    if (image)
    {
      image->ReleaseData();
    }
  }
}

std::string
Describe(const OperatorPointer & plan)
{
  return plan ? AlignedRows(plan->description) : "";
}

std::vector<ImageIORegion>
RegionsRead(const Operator & plan, const std::vector<ImageBuffer> & inputs, const std::vector<ImageBuffer> & outputs)
{
  Boxes domains;
  Boxes targets;
  std::for_each(
    inputs.begin(), inputs.end(), [&](const ImageBuffer & input) { domains.push_back(ToBox(input.largest)); });
  std::for_each(
    outputs.begin(), outputs.end(), [&](const ImageBuffer & output) { targets.push_back(ToBox(output.requested)); });
  std::vector<ImageIORegion> regions;
  for (const Box & box : plan.InputRegions(targets, domains))
  {
    regions.push_back(ToRegion(box, inputs[0].largest.GetImageDimension()));
  }
  return regions;
}

void
Run(ProcessObject &                    filter,
    const Operator &                   plan,
    const std::vector<ImageBuffer> &   inputs,
    const std::vector<ImageBuffer> &   outputs,
    const Border &                     border,
    const std::optional<ImageBuffer> & mask)
{
  RunJob(filter, [&](Workers & workers) {
    Sources sources(inputs.size());
    Targets targets(outputs.size());
    std::transform(
      inputs.begin(), inputs.end(), sources.begin(), [](const ImageBuffer & input) { return ToSource(input); });
    std::transform(outputs.begin(), outputs.end(), targets.begin(), ToTarget);
    sources[0].border = border;
    sources[0].mask = mask ? std::optional(ToView(*mask, "MaskImage")) : std::nullopt;
    RunInPieces(plan, sources, targets, workers);
  });
}
} // namespace itk::fastfiltering
