/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#include "itkFastFilteringBridge.h"

#include "Engine/Step.h"
#include "Engine/Text.h"
#include "itkFastFilteringTranslation.h"
#include "itkFastFilteringWorkers.h"
#include "itkImageToImageFilterCommon.h"

#include <numeric>

namespace itk::fastfiltering
{
namespace
{
void (*currentRunner)(const std::function<void()> &) = [](const std::function<void()> & work) { work(); };
} // namespace

void
SetRunner(void (*runner)(const std::function<void()> &))
{
  currentRunner = runner;
}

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
    for (unsigned int axis = 0; axis < input.largest.GetImageDimension(); ++axis)
    {
      // Halos and blocks reach beyond the image, and their indices must not overflow.
      if (std::abs(static_cast<double>(input.largest.GetIndex(axis))) > 0x1p62 ||
          static_cast<double>(input.largest.GetSize(axis)) > 0x1p61)
      {
        Refuse(
          "Input has ", RegionText(input.largest), "; an index must be within 2^62 of 0, and a size at most 2^61.");
      }
    }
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
VerifySameGrid(const ProcessObject & filter, const Placement & first, const Placement & second, const char * name)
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
      const auto near = [&](double a, double b) { return std::abs(a - b) <= tolerance; };
      if (!std::equal(wanted.begin(), wanted.end(), given.begin(), near))
      {
        Refuse(name, " has ", what, ListText(given), "; it must have ", ListText(wanted), advice);
      }
    };
    const double tolerance = ImageToImageFilterCommon::GetGlobalDefaultCoordinateTolerance();
    for (std::size_t axis = 0; axis < first.axes.size(); ++axis)
    {
      const std::vector<double> & step = first.axes[axis];
      const double                length = std::sqrt(std::inner_product(step.begin(), step.end(), step.begin(), 0.0));
      verify(step, second.axes[axis], Text("along axis ", axis, " the physical step "), 2 * tolerance * length);
      verify(first.origin, second.origin, "the origin ", 100 * tolerance * length);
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

void
RunLong(const std::function<void()> & work)
{
  currentRunner(work);
}

void
RunJob(ProcessObject & filter, const std::function<void(Workers &)> & job)
{
  try
  {
    Guarded(filter, [&] {
      FilterWorkers workers(filter);
      workers.Advance(0);
      RunLong([&] { job(workers); });
    });
  }
  catch (...)
  {
    ReleaseOutputs(filter);
    throw;
  }
  filter.UpdateProgress(1);
}

void
Run(ProcessObject &     filter,
    const Plan &        plan,
    const ImageBuffer & input,
    const Boundary &    boundary,
    const ImageBuffer & output)
{
  RunJob(filter, [&](Workers & workers) { plan.Run(ToSource(input, boundary), ToTarget(output), workers); });
}

ImageIORegion
RegionRead(const Step & step, const ImageBuffer & input, const ImageBuffer & output)
{
  return ToRegion(step.Needs(ToBox(output.requested), ToBox(input.largest)), input.largest.GetImageDimension());
}

void
Run(ProcessObject &                    filter,
    const Step &                       step,
    const ImageBuffer &                input,
    const ImageBuffer &                output,
    const std::optional<ImageBuffer> & mask)
{
  RunJob(filter, [&](Workers & workers) { step.FillByPieces(ToSource(input, mask), ToTarget(output), workers); });
}
} // namespace itk::fastfiltering
