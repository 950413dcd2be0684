/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringBridge_h
#define itkFastFilteringBridge_h

#include "FastFilteringDetail/Macro.h"
#include "FastFilteringDetail/Placement.h"

#include <array>
#include <functional>
#include <memory>
#include <new>
#include <string>

/** Internal: how the filters run the plans of the compiled algorithms. */
namespace itk::fastfiltering
{
class Plan;
class Step;
using PlanPointer = std::shared_ptr<const Plan>;
using StepPointer = std::shared_ptr<const Step>;

struct PlannedStep
{
  StepPointer step;
  std::string text;
};

/** What lies outside the largest possible region of an input. */
struct Boundary
{
  enum class Rule : uint8_t
  {
    Replicate,
    Constant,
    Periodic,
    Callback
  };

  Rule                                                                        rule{ Rule::Replicate };
  std::vector<double>                                                         constant{};
  std::function<double(const IndexValueType * index, unsigned int component)> callback{};
};

/** Refuses an empty input, and an output with another number of components. */
FastFiltering_EXPORT void
VerifyImages(const ProcessObject & filter, const ImageBuffer & input, const ImageBuffer & output);

/** Fills the requested region of the output on the filter's threads, with progress and abort. */
FastFiltering_EXPORT void
Run(ProcessObject &     filter,
    const Plan &        plan,
    const ImageBuffer & input,
    const Boundary &    boundary,
    const ImageBuffer & output);

/** The pixels of the input that a step reads for the requested region of the output. */
FastFiltering_EXPORT ImageIORegion
RegionRead(const Step & step, const ImageBuffer & input, const ImageBuffer & output);

/** Runs a step likewise. Where a mask is zero, the input counts for nothing. */
FastFiltering_EXPORT void
Run(ProcessObject &                    filter,
    const Step &                       step,
    const ImageBuffer &                input,
    const ImageBuffer &                output,
    const std::optional<ImageBuffer> & mask);

/** What an interpreter that hosts the filters asks of them. */
struct Host
{
  void (*run)(const std::function<void()> & work); // All long work goes through it. Python releases its lock there.
  void (*checkInterruption)();                     // It is called often, from any thread, and throws to stop the work.
};

FastFiltering_EXPORT void
SetHost(const Host & host);

/** Asks the pipeline for a region of an input, if there is one. */
template <unsigned int VDimension>
void
Request(const ImageBase<VDimension> * input, const ImageIORegion & region)
{
  if (input)
  {
    const_cast<ImageBase<VDimension> *>(input)->SetRequestedRegion(ToImageRegion<VDimension>(region));
  }
}

/** Otherwise, after a failure, the pipeline could take a half-made buffer for the result of an earlier update. */
FastFiltering_EXPORT void
ReleaseOutputs(ProcessObject & filter);

/** Allocates the requested region of an output. */
template <typename TImage>
ImageBuffer
Allocate(TImage & output)
{
  output.SetBufferedRegion(output.GetRequestedRegion());
  try
  {
    using Element = typename TImage::InternalPixelType;
    if constexpr (!std::is_arithmetic_v<Element>)
    {
      // ITK would run the constructor of each RGB or vector pixel, which takes longer than many of the filters.
      if (const auto count = output.GetBufferedRegion().GetNumberOfPixels();
          count > output.GetPixelContainer()->Capacity())
      {
        auto * const bytes = new (std::nothrow) std::array<std::byte, sizeof(Element)>[count];
        output.GetPixelContainer()->SetImportPointer(reinterpret_cast<Element *>(bytes), count, true);
      }
    }
    output.Allocate();
  }
  catch (...)
  {
    ReleaseOutputs(*output.GetSource());
    throw;
  }
  return BufferOf(output);
}

template <typename TFilter>
void
Run(TFilter & filter, const Plan & plan, const Boundary & boundary = {})
{
  Run(filter, plan, BufferOf(*filter.GetInput()), boundary, Allocate(*filter.GetOutput()));
}

template <typename TFilter>
void
Run(TFilter & filter, const Step & step, const std::optional<ImageBuffer> & mask = {})
{
  Run(filter, step, BufferOf(*filter.GetInput()), Allocate(*filter.GetOutput()), mask);
}

/** Asks for the input that a plan of any kind reads for the output's requested region, and returns that. */
template <typename TFilter, typename TPlan>
ImageIORegion
RequestInput(TFilter & filter, const TPlan & plan)
{
  const ImageIORegion region = RegionRead(plan, BufferOf(*filter.GetInput()), BufferOf(*filter.GetOutput()));
  Request(filter.GetInput(), region);
  return region;
}
} // namespace itk::fastfiltering

#endif
