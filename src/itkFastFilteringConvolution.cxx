/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#include "FastFilteringDetail/Convolution.h"

#include "Convolution/RichardsonLucy.h"
#include "Core/Text.h"
#include "itkFastFilteringConversion.h"
#include "Reshuffling/Quantizer.h"
#include "Reshuffling/Reshuffling.h"

namespace itk
{
std::ostream &
operator<<(std::ostream & out, FastConvolutionImageFilterEnums::Method value)
{
  return fastfiltering::PrintEnumerator(out,
                                        "itk::FastConvolutionImageFilterEnums::Method",
                                        { "Automatic", "Direct", "Separable", "Reshuffled", "FFT", "Hierarchical" },
                                        static_cast<unsigned int>(value));
}

std::ostream &
operator<<(std::ostream & out, ReshufflingConvolutionImageFilterEnums::Access value)
{
  return fastfiltering::PrintEnumerator(out,
                                        "itk::ReshufflingConvolutionImageFilterEnums::Access",
                                        { "SingleOutput", "SingleInput" },
                                        static_cast<unsigned int>(value));
}
} // namespace itk

namespace itk::fastfiltering
{

namespace
{
Kernel
ReadKernel(const Convolution & convolution)
{
  Kernel kernel = ReadKernel(convolution.kernel, "KernelImage");
  if (convolution.normalize)
  {
    Normalize(kernel, convolution.kernel.type.digits);
  }
  return kernel;
}
} // namespace

ImageIORegion
ValidRegion(const ProcessObject & filter, const ImageIORegion & largest, const ImageIORegion & kernel)
{
  return Guarded(filter, [&] {
    const Box image = ToBox(largest);
    const Box window = ConvolutionWindow(ToBox(kernel).size);
    const Box valid = Erode(image, window);
    if (*std::min_element(valid.size.begin(), valid.size.end()) < 1)
    {
      Refuse("OutputRegionMode is VALID, but KernelImage has size ",
             SizeText(window.size),
             "; it must fit in the input, of size ",
             SizeText(image.size),
             '.');
    }
    return ToRegion(valid, largest.GetImageDimension());
  });
}

ImageIORegion
PadByKernel(const ProcessObject & filter, const ImageIORegion & region, const ImageIORegion & kernel)
{
  return Guarded(filter, [&] {
    return ToRegion(Dilate(ToBox(region), ConvolutionWindow(ToBox(kernel).size)), region.GetImageDimension());
  });
}

ImageIORegion
RegionRead(const ImageIORegion & padded,
           const ImageIORegion & largest,
           const Border &        border,
           const ImageIORegion & stated)
{
  Box read = PixelsRead(ToBox(padded), ToBox(largest), border.rule);
  if (border.callback && !largest.IsInside(padded))
  {
    read = Intersect(Hull(read, ToBox(stated)), ToBox(largest));
  }
  return ToRegion(read, largest.GetImageDimension());
}

void
PlanFastConvolution(const ProcessObject & filter,
                    const Convolution &   convolution,
                    Method                method,
                    double                tolerance,
                    FastConvolutionPlan & planned)
{
  Guarded(filter, [&] {
    const auto request = std::make_shared<const ConvolutionRequest>(
      ConvolutionRequest{ ReadKernel(convolution),
                          ToWorkload(convolution.input, convolution.output, convolution.border),
                          method,
                          tolerance });
    if (planned.request && *planned.request == *request)
    {
      return;
    }
    const ConvolutionPlan made = PlanConvolution(*request);
    planned = { made.plan,
                made.method,
                made.error,
                convolution.kernel.largest.GetSize(),
                { made.effective.weights.rbegin(), made.effective.weights.rend() },
                request };
  });
}

ReshufflingConvolutionPlan
PlanReshufflingConvolution(const ProcessObject & filter,
                           const Convolution &   convolution,
                           Access                access,
                           unsigned int          numberOfLevels)
{
  return Guarded(filter, [&] {
    const Kernel          exact = ReadKernel(convolution);
    const Kernel          kernel = numberOfLevels > 0 ? Quantize(exact, numberOfLevels) : exact;
    const ReshufflingPlan planned =
      PlanReshuffling(kernel, ToWorkload(convolution.input, convolution.output, convolution.border), access);
    double errorBound = 0;
    if (kernel.weights != exact.weights)
    {
      const Box read = Dilate(ToBox(convolution.output.requested), kernel.window);
      Source    source = ToSource(convolution.input);
      source.border = convolution.border;
      errorBound = ErrorBound(exact, kernel, FiniteRange(source, read));
    }
    return ReshufflingConvolutionPlan{ planned.plan, planned.redundancy, errorBound };
  });
}

OperatorPointer
PlanRichardsonLucy(const ProcessObject &                     filter,
                   const Convolution &                       convolution,
                   double                                    tolerance,
                   unsigned int                              iterations,
                   const std::function<bool(unsigned int)> & proceeds)
{
  return Guarded(filter, [&] {
    return PlanRichardsonLucy(
      { ReadKernel(convolution), ToWorkload(convolution.input, convolution.output), Method::Automatic, tolerance },
      iterations,
      proceeds);
  });
}
} // namespace itk::fastfiltering
