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
#include "itkFastFilteringEnums.h"

#include <array>
#include <functional>
#include <memory>
#include <new>
#include <string>

/** Internal: how the filters run the operators of the compiled algorithms. */
namespace itk::fastfiltering
{

/** Refuses an empty input, and an output with another number of components. */
FastFiltering_EXPORT void
VerifyImages(const ProcessObject & filter, const ImageBuffer & input, const ImageBuffer & output);

/** How a plan works, for people; nothing if there is no plan yet. */
FastFiltering_EXPORT std::string
Describe(const OperatorPointer & plan);

/** The pixels of each input that a plan reads for the requested regions of the outputs. */
FastFiltering_EXPORT std::vector<ImageIORegion>
RegionsRead(const Operator & plan, const std::vector<ImageBuffer> & inputs, const std::vector<ImageBuffer> & outputs);

/** Fills those regions on the filter's threads, with progress and abort. `border` has the values of a constant or a
 * callback; the plan knows the rule. A mask goes to the plan with the first input. */
FastFiltering_EXPORT void
Run(ProcessObject &                    filter,
    const Operator &                   plan,
    const std::vector<ImageBuffer> &   inputs,
    const std::vector<ImageBuffer> &   outputs,
    const Border &                     border = {},
    const std::optional<ImageBuffer> & mask = {});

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
          count > output.GetPixelContainer()->Capacity() && count < PTRDIFF_MAX / sizeof(Element))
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

/** All indexed outputs of a filter. */
template <typename TFilter>
std::vector<ImageBuffer>
OutputBuffers(TFilter & filter, bool allocate)
{
  std::vector<ImageBuffer> outputs;
  for (unsigned int number = 0; number < filter.GetNumberOfIndexedOutputs(); ++number)
  {
    outputs.push_back(allocate ? Allocate(*filter.GetOutput(number)) : BufferOf(*filter.GetOutput(number)));
  }
  return outputs;
}

/** Allocates the outputs of a filter with one input, and fills them. */
template <typename TFilter>
void
RunOnInput(TFilter &                          filter,
           const Operator &                   plan,
           const Border &                     border = {},
           const std::optional<ImageBuffer> & mask = {})
{
  Run(filter, plan, { BufferOf(*filter.GetInput()) }, OutputBuffers(filter, true), border, mask);
}

/** Asks for the part of that input that the plan reads, and returns it. */
template <typename TFilter>
ImageIORegion
RequestInput(TFilter & filter, const Operator & plan)
{
  const ImageIORegion region = RegionsRead(plan, { BufferOf(*filter.GetInput()) }, OutputBuffers(filter, false))[0];
  Request(filter.GetInput(), region);
  return region;
}
} // namespace itk::fastfiltering

#endif
