/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#include "itkFastFilteringOriented.h"

#include "OrientedGaussian/OrientedBank.h"
#include "OrientedGaussian/Peaks.h"
#include "itkFastFilteringFourier.h"
#include "itkFastFilteringTranslation.h"
#include "itkFastFilteringWorkers.h"
#include "vnl/algo/vnl_qr.h"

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
  vnl_matrix<double> matrix(dimension, dimension);
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    matrix.set_column(axis, placement.axes[axis].data());
  }
  const vnl_matrix<double> inverse = vnl_qr<double>(matrix).inverse();
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    std::copy_n(inverse[axis], dimension, space.inverse.at(axis).begin());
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
PlanOriented(const ProcessObject & filter, const Oriented & oriented)
{
  return Guarded(filter, [&] {
    BankSettings settings{ ToSpace(oriented.space),   static_cast<Structure>(oriented.structure),
                           oriented.sigmaAcross,      oriented.sigmaAlong,
                           oriented.tolerance,        {},
                           oriented.orientationCount, oriented.curvatures,
                           oriented.scales,           static_cast<Polarity>(oriented.polarity),
                           oriented.selectivity,      oriented.refines };
    if (!oriented.orientation.empty())
    {
      std::copy(oriented.orientation.begin(), oriented.orientation.end(), settings.orientation.emplace().begin());
    }
    const std::optional<FourierBackEnd> back = FindFourierBackEnd();
    std::shared_ptr<OrientedPlan>       plan;
    RunLong(
      [&] { plan = std::make_shared<OrientedPlan>(settings, ToWorkload(oriented.input, oriented.output), back); });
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
  return ToRegion(ToBox(input.largest).Clamp(Dilate(ToBox(output.requested), plan.window)),
                  input.largest.GetImageDimension());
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
    RunBank(plan,
            ToSource(input, Boundary{}),
            mask ? std::optional(ToSource(*mask, {}, "MaskImage")) : std::nullopt,
            targets,
            workers);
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
    const PeakSearch   search{ ToSpace(space),
                             static_cast<Structure>(structure),
                             threshold,
                             ToSource(bank.strength, Boundary{}),
                             ToSource(bank.orientation.value(), Boundary{}),
                             ToSource(bank.scale.value(), Boundary{}) };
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
