/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#include "FastFilteringDetail/Oriented.h"

#include "Convolution/Planner.h"
#include "itkFastFilteringConversion.h"
#include "itkFastFilteringWorkers.h"
#include "itkMatrix.h"
#include "OrientedGaussian/OrientedBank.h"
#include "OrientedGaussian/Peaks.h"

namespace itk
{
std::ostream &
operator<<(std::ostream & out, OrientedGaussianImageFilterEnums::Structure value)
{
  return fastfiltering::PrintEnumerator(out,
                                        "itk::OrientedGaussianImageFilterEnums::Structure",
                                        { "Edge", "Line", "Sheet", "Smooth" },
                                        static_cast<unsigned int>(value));
}

std::ostream &
operator<<(std::ostream & out, OrientedGaussianBankImageFilterEnums::Polarity value)
{
  return fastfiltering::PrintEnumerator(out,
                                        "itk::OrientedGaussianBankImageFilterEnums::Polarity",
                                        { "Both", "Bright", "Dark" },
                                        static_cast<unsigned int>(value));
}
} // namespace itk

namespace itk::fastfiltering
{

namespace
{
Space
ToSpace(const Placement & placement)
{
  const unsigned int dimension = placement.region.GetImageDimension();
  Space              space{ dimension, ToAxes(placement), {} };
  // The direction is inverted apart from the spacing, which may be extreme, or one that the planner will refuse.
  using Square = Matrix<double, MaximumDimension, MaximumDimension>;
  Square direction = Square::GetIdentity();
  Vector spacing{};
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    spacing.at(axis) = std::sqrt(Dot(space.steps.at(axis), space.steps.at(axis)));
    if (!std::isnormal(spacing.at(axis)))
    {
      return space;
    }
    for (unsigned int row = 0; row < dimension; ++row)
    {
      direction(row, axis) = placement.axes[axis][row] / spacing.at(axis);
    }
  }
  const Square inverse(direction.GetInverse());
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    for (unsigned int column = 0; column < dimension; ++column)
    {
      space.inverse.at(axis).at(column) = inverse(axis, column) / spacing.at(axis);
    }
  }
  return space;
}

std::optional<View>
ToOptionalTarget(const std::optional<ImageBuffer> & image)
{
  return image ? std::optional(ToTarget(*image)) : std::nullopt;
}
} // namespace

PlannedOriented
PlanOriented(const ProcessObject &   filter,
             const OrientedRequest & request,
             const Placement &       space,
             const ImageBuffer &     input,
             const ImageBuffer &     output,
             BorderRule              border)
{
  return Guarded(filter, [&] {
    const BankSettings settings{ request, ToSpace(space) };
    const auto         planner = [](const Kernel & kernel, const Workload & workload) {
      // The spectra of all channels together could outweigh the image.
      return PlanConvolution({ kernel, workload, Method::Automatic, 0, { RingBudget, 0 } }).plan;
    };
    std::shared_ptr<OrientedPlan> plan;
    RunLong([&] { plan = std::make_shared<OrientedPlan>(settings, ToWorkload(input, output, { border }), planner); });
    PlannedOriented planned{ plan, {}, plan->text };
    for (const Detector & detector : plan->Detectors())
    {
      planned.channels.push_back({ { detector.orientation.begin(), detector.orientation.begin() + detector.dimension },
                                   detector.curvature,
                                   detector.across });
    }
    return planned;
  });
}

ImageIORegion
RegionRead(const OrientedPlan & plan, const ImageBuffer & input, const ImageBuffer & output)
{
  return ToRegion(PixelsRead(Dilate(ToBox(output.requested), plan.window), ToBox(input.largest), plan.border),
                  input.largest.GetImageDimension());
}

double
ScratchBytes(ProcessObject & filter, const OrientedPlan & plan, const ImageBuffer & output, bool masked)
{
  return BankScratchBytes(plan, ToBox(output.requested), masked, FilterWorkers(filter).Count());
}

void
VerifyResponses(const ProcessObject & filter, const ImageBuffer & responses)
{
  Guarded(filter, [&] { VerifyFits(responses, "Turn GenerateResponsesOutput off, or stream the output."); });
}

void
Run(ProcessObject &                    filter,
    const OrientedPlan &               plan,
    const ImageBuffer &                input,
    const std::optional<ImageBuffer> & mask,
    const OrientedOutputs &            outputs)
{
  RunJob(filter, [&](Workers & workers) {
    const BankTargets targets{ ToTarget(outputs.strength),
                               ToOptionalTarget(outputs.orientation),
                               ToOptionalTarget(outputs.curvature),
                               ToOptionalTarget(outputs.scale),
                               ToOptionalTarget(outputs.responses) };
    RunBank(plan, ToSource(input), mask ? std::optional(ToSource(*mask, "MaskImage")) : std::nullopt, targets, workers);
  });
}

std::vector<double>
FindPeaks(ProcessObject &         filter,
          const Placement &       space,
          int                     structure,
          double                  threshold,
          const OrientedOutputs & bank,
          const ImageBuffer &     mask)
{
  std::vector<double> values;
  RunJob(filter, [&](Workers & workers) {
    const PeakSearch   search{ ToSpace(space),          static_cast<Structure>(structure), threshold,
                             ToSource(bank.strength), ToSource(*bank.orientation),       ToSource(*bank.scale) };
    const unsigned int dimension = search.space.dimension;
    for (const Peak & peak : FindPeaks(search, ToTarget(mask), workers))
    {
      for (unsigned int axis = 0; axis < dimension; ++axis)
      {
        values.push_back(static_cast<double>(peak.pixel.at(axis)) + peak.offset.at(axis));
      }
      values.insert(values.end(), { peak.response, peak.scale });
      values.insert(values.end(), peak.orientation.begin(), peak.orientation.begin() + dimension);
    }
  });
  return values;
}
} // namespace itk::fastfiltering
