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
VerifySameRegion(const ProcessObject & filter,
                 const ImageIORegion & first,
                 const ImageIORegion & second,
                 const char *          name)
{
  Guarded(filter, [&] {
    if (first != second)
    {
      Refuse(name, " has ", RegionText(second), "; it must have ", RegionText(first), ". Resample it first.");
    }
  });
}

void
RunJob(ProcessObject & filter, const std::function<void(Workers &)> & job)
{
  try
  {
    Guarded(filter, [&] {
      FilterWorkers workers(filter);
      workers.Advance(0);
      currentRunner([&] { job(workers); });
    });
  }
  catch (...)
  {
    // Otherwise the pipeline could take a half-written buffer for the result of an earlier update.
    for (const auto & image : filter.GetOutputs())
    {
      image->ReleaseData();
    }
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
