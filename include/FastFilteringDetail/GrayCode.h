/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringGrayCode_h
#define itkFastFilteringGrayCode_h

#include "FastFilteringDetail/Bridge.h"
#include "itkGrayCodeKernelBankImageFilterEnums.h"

/** Internal: the bridge to the Gray-code kernels. */
namespace itk::fastfiltering
{
struct KernelFamily : FamilyRequest
{
  std::optional<ImageBuffer> seedImage;
};

struct KernelChoice
{
  unsigned int                                 count; // 0 for all
  GrayCodeKernelBankImageFilterEnums::Ordering ordering;
  std::vector<double>                          priorities; // in the order of sequency
};

/** The numbers of the chosen kernels in their family. */
FastFiltering_EXPORT std::vector<std::size_t>
ChooseKernels(const ProcessObject & filter, const KernelFamily & family, const KernelChoice & choice);

FastFiltering_EXPORT std::vector<double>
                     KernelWeights(const ProcessObject & filter, const KernelFamily & family, std::size_t number);

/** In the order of sequency. */
FastFiltering_EXPORT std::vector<double>
                     LearnPriorities(const ProcessObject & filter,
                                     const KernelFamily &  family,
                                     const ImageBuffer &   image,
                                     const ImageBuffer &   pattern);

FastFiltering_EXPORT ImageIORegion
RegionRead(const KernelFamily & family, const ImageBuffer & input, const ImageBuffer & output);

/** Refuses an output too large for memory.  */
FastFiltering_EXPORT OperatorPointer
PlanBank(const ProcessObject &            filter,
         const KernelFamily &             family,
         const std::vector<std::size_t> & kernels,
         const ImageBuffer &              input,
         const ImageBuffer &              output);

struct PlannedProjection
{
  OperatorPointer plan;
  unsigned int    count;
  double          error;
};

FastFiltering_EXPORT PlannedProjection
PlanProjection(const ProcessObject & filter,
               const ImageBuffer &   kernel,
               unsigned int          count,
               double                tolerance,
               const ImageBuffer &   input,
               const ImageBuffer &   output);
} // namespace itk::fastfiltering

#endif
