/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#include "itkFastFilteringBridge.h"

#include "Engine/Memory.h"
#include "Engine/Text.h"
#include "itkFastFilteringTranslation.h"
#include "itkFastFilteringWorkers.h"

namespace itk::fastfiltering
{
namespace
{
void (*currentRunner)(const std::function<void()> &) = [](const std::function<void()> & work) { work(); };
}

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
Run(ProcessObject &     filter,
    const Plan &        plan,
    const ImageBuffer & input,
    const Boundary &    boundary,
    const ImageBuffer & output)
{
  try
  {
    Guarded(filter, [&] {
      const View target = ToView(output, "Output");
      AdviseHugePages(target.data, Volume(target.box.size) * target.strides[0]);
      FilterWorkers workers(filter);
      workers.Advance(0);
      currentRunner([&] { plan.Run(ToSource(input, boundary), target, workers); });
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
} // namespace itk::fastfiltering
