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

/** The name of a bank's output that shares the pixels of its input, for the peak finder. Its metadata hold the bank's
 * plan under the same name, if the bank makes its channel outputs. */
constexpr const char * BankImageName = "FastFiltering.Image";

using OrientedPlanPointer = std::shared_ptr<const OrientedPlan>;

struct PlannedOriented
{
  OrientedPlanPointer              plan;
  std::vector<std::vector<double>> orientations; // by channel
  std::string                      text;
};

struct OrientedOutputs
{
  ImageBuffer                strength;
  std::optional<ImageBuffer> orientation{};
  std::optional<ImageBuffer> curvature{};
  std::optional<ImageBuffer> scale{};
  std::optional<ImageBuffer> responses{};
};

/** Plans on the filter's threads, and can be aborted. It keeps a plan that was made for the same. */
FastFiltering_EXPORT void
PlanOriented(ProcessObject &         filter,
             PlannedOriented &       planned,
             const OrientedRequest & request,
             const Placement &       space,
             const ImageBuffer &     input,
             const ImageBuffer &     output,
             BorderRule              border);

FastFiltering_EXPORT ImageIORegion
RegionRead(const OrientedPlan & plan, const ImageBuffer & input, const ImageBuffer & output);

FastFiltering_EXPORT double
ScratchBytes(ProcessObject & filter, const OrientedPlan & plan, const ImageBuffer & output);

/** Refuses responses too large for memory. */
FastFiltering_EXPORT void
VerifyResponses(const ProcessObject & filter, const ImageBuffer & responses);

FastFiltering_EXPORT void
Run(ProcessObject &                    filter,
    const OrientedPlan &               plan,
    const ImageBuffer &                input,
    const std::optional<ImageBuffer> & mask,
    const OrientedOutputs &            outputs);

struct PeakCriteria
{
  double threshold;
  double continuity;
};

/** Returns, for each peak in turn, its continuous index, response, scale and orientation. `image` is the bank's input.
 */
FastFiltering_EXPORT std::vector<double>
                     FindPeaks(ProcessObject &         filter,
                               const OrientedPlan &    plan,
                               const PeakCriteria &    criteria,
                               const OrientedOutputs & bank,
                               ImageBuffer             image,
                               const ImageBuffer &     mask);
                     } // namespace itk::fastfiltering

#endif
