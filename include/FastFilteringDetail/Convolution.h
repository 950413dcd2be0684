/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringConvolution_h
#define itkFastFilteringConvolution_h

#include "FastFilteringDetail/Bridge.h"
#include "itkFastConvolutionImageFilterEnums.h"

#include <string>

/** Internal: the bridge to the convolution algorithms. */
namespace itk::fastfiltering
{
/** The images of a convolution filter, and how to read them. The output need not be allocated. */
struct Convolution
{
  ImageBuffer input;
  ImageBuffer output;
  ImageBuffer kernel;
  Border      border;
  bool        normalize;
};

struct ConvolutionRequest;

struct FastConvolutionPlan
{
  OperatorPointer                           plan;
  Method                                    method;
  double                                    error;
  std::vector<SizeValueType>                kernelSize;
  std::vector<double>                       effectiveKernel; // in raster order
  std::shared_ptr<const ConvolutionRequest> request;         // all that the plan depends on
};

struct ReshufflingConvolutionPlan
{
  OperatorPointer plan;
  double          redundancy;
  double          errorBound;
};

/** The outputs whose window lies within the image. */
FastFiltering_EXPORT ImageIORegion
ValidRegion(const ProcessObject & filter, const ImageIORegion & largest, const ImageIORegion & kernel);

/** `region` with the pixels that its windows hold, inside the image or not. */
FastFiltering_EXPORT ImageIORegion
PadByKernel(const ProcessObject & filter, const ImageIORegion & region, const ImageIORegion & kernel);

/** The pixels of the image that give the values of `padded`. A boundary condition that is called back has `stated`
 * which ones it reads. */
FastFiltering_EXPORT ImageIORegion
RegionRead(const ImageIORegion & padded,
           const ImageIORegion & largest,
           const Border &        border,
           const ImageIORegion & stated);

/** Brings `planned` up to date. It stays as it is if nothing that it depends on has changed. */
FastFiltering_EXPORT void
PlanFastConvolution(const ProcessObject & filter,
                    const Convolution &   convolution,
                    Method                method,
                    double                tolerance,
                    FastConvolutionPlan & planned);

FastFiltering_EXPORT ReshufflingConvolutionPlan
PlanReshufflingConvolution(const ProcessObject & filter,
                           const Convolution &   convolution,
                           Access                access,
                           unsigned int          numberOfLevels);

/** `proceeds` is asked before each iteration, with its number. */
FastFiltering_EXPORT OperatorPointer
PlanRichardsonLucy(const ProcessObject &                     filter,
                   const Convolution &                       convolution,
                   double                                    tolerance,
                   unsigned int                              iterations,
                   const std::function<bool(unsigned int)> & proceeds);
} // namespace itk::fastfiltering

#endif
