/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringOriented_h
#define itkFastFilteringOriented_h

#include "FastFilteringDetail/Bridge.h"
#include "itkOrientedGaussianImageFilterEnums.h"

/** Internal: the bridge to the oriented filters. */
namespace itk::fastfiltering
{
struct OrientedPlan;

/** The key under which a bank's orientation output says what structure it is for. */
constexpr const char * StructureKey = "FastFiltering.Structure";

struct OrientedChannel
{
  std::vector<double> orientation;
  double              curvature;
  double              scale;
};

struct PlannedOriented
{
  std::shared_ptr<const OrientedPlan> plan;
  std::vector<OrientedChannel>        channels;
  std::string                         text;
};

struct OrientedOutputs
{
  ImageBuffer                strength;
  std::optional<ImageBuffer> orientation{};
  std::optional<ImageBuffer> curvature{};
  std::optional<ImageBuffer> scale{};
  std::optional<ImageBuffer> responses{};
};

FastFiltering_EXPORT PlannedOriented
PlanOriented(const ProcessObject &   filter,
             const OrientedRequest & request,
             const Placement &       space,
             const ImageBuffer &     input,
             const ImageBuffer &     output,
             BorderRule              border);

FastFiltering_EXPORT ImageIORegion
RegionRead(const OrientedPlan & plan, const ImageBuffer & input, const ImageBuffer & output);

FastFiltering_EXPORT double
ScratchBytes(ProcessObject & filter, const OrientedPlan & plan, const ImageBuffer & output, bool masked);

/** Refuses responses too large for memory. */
FastFiltering_EXPORT void
VerifyResponses(const ProcessObject & filter, const ImageBuffer & responses);

FastFiltering_EXPORT void
Run(ProcessObject &                    filter,
    const OrientedPlan &               plan,
    const ImageBuffer &                input,
    const std::optional<ImageBuffer> & mask,
    const OrientedOutputs &            outputs);

/** Returns, for each peak in turn, its continuous index, response, scale and orientation. */
FastFiltering_EXPORT std::vector<double>
                     FindPeaks(ProcessObject &         filter,
                               const Placement &       space,
                               int                     structure,
                               double                  threshold,
                               const OrientedOutputs & bank,
                               const ImageBuffer &     mask);
} // namespace itk::fastfiltering

#endif
