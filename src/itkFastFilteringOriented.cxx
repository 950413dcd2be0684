/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#include "FastFilteringDetail/Oriented.h"

#include "Convolution/Planner.h"
#include "Core/PlanTable.h"
#include "itkFastFilteringConversion.h"
#include "itkFastFilteringWorkers.h"
#include "itkMatrix.h"
#include "OrientedGaussian/BankTiling.h"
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

void
PlanOriented(ProcessObject &         filter,
             PlannedOriented &       planned,
             const OrientedRequest & request,
             const Placement &       space,
             const ImageBuffer &     input,
             const ImageBuffer &     output,
             BorderRule              border)
{
  Guarded(filter, [&] {
    const BankSettings settings = Completed({ request, ToSpace(space) });
    const Workload     workload = ToWorkload(input, output, { border });
    if (planned.plan && planned.plan->settings == settings && planned.plan->workload == workload)
    {
      return;
    }
    // A bank's tile shares a thread's memory with the FFT, and the spectra of its channels could outweigh the image.
    const FourierMemory memory = settings.orientation ? FourierMemory() : FourierMemory{ 8e6, 0 };
    const auto          planner = [&](const Kernel & kernel, const Workload & inner) {
      return PlanConvolution({ kernel, inner, Method::Automatic, 0, memory }).plan;
    };
    OrientedPlanPointer plan;
    FilterWorkers       workers(filter);
    filter.SetAbortGenerateData(false); // An earlier update may have left it on.
    RunLong([&] { plan = std::make_shared<OrientedPlan>(settings, workload, planner, workers); });
    PlannedOriented made{ plan, {}, AlignedRows(plan->text) };
    for (const Detector & detector : plan->Detectors())
    {
      made.orientations.emplace_back(detector.orientation.begin(), detector.orientation.begin() + detector.dimension);
    }
    planned = std::move(made);
  });
}

ImageIORegion
RegionRead(const OrientedPlan & plan, const ImageBuffer & input, const ImageBuffer & output)
{
  return ToRegion(plan.InputRegion(ToBox(output.requested), ToBox(input.largest)), input.largest.GetImageDimension());
}

double
ScratchBytes(ProcessObject & filter, const OrientedPlan & plan, const ImageBuffer & output)
{
  return BankScratchBytes(plan, ToBox(output.requested), FilterWorkers(filter).Count());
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
          const OrientedPlan &    plan,
          const PeakCriteria &    criteria,
          const OrientedOutputs & bank,
          ImageBuffer             image,
          const ImageBuffer &     mask)
{
  std::vector<double> values;
  image.requested = image.buffered; // It has the bank's halo.
  RunJob(filter, [&](Workers & workers) {
    const PeakSearch   search{ plan,
                               criteria.threshold,
                               criteria.continuity,
                               ToSource(bank.strength),
                               ToSource(*bank.orientation),
                               ToSource(*bank.scale),
                               bank.curvature ? std::optional(ToSource(*bank.curvature)) : std::nullopt,
                               ToSource(image) };
    const unsigned int dimension = plan.settings.space.dimension;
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
