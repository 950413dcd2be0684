#include "OrientedGaussian/ShiftSchemes.h"

#include <cmath>

namespace itk::fastfiltering
{
namespace
{
/** Adds a scheme with each degree of spline that could serve a Gaussian of `width` steps between phases. */
void
AddDegrees(std::vector<std::pair<double, ShiftScheme>> & ranked,
           ShiftScheme                                   scheme,
           const Detector &                              detector,
           unsigned                                      dimension,
           double                                        width,
           double                                        tolerance,
           bool                                          curved)
{
  const auto   directions = static_cast<double>(detector.Along().size());
  const double copies =
    2 * scheme.reach / scheme.step * std::pow(detector.along / detector.Width(), 1.0 / scheme.stages) + 1;
  for (const unsigned degree : { 0, 1, 2, 3, 5 })
  {
    // Estimate the spline's aliasing at the frequency where it is worst.
    const double frequency = std::sqrt(degree + 1.0 + detector.Order()) / width;
    if (0.04 * std::pow(frequency / std::max(2 * Pi - frequency, Pi), degree + 1) > tolerance)
    {
      continue;
    }
    scheme.degree = degree;
    const double taps = std::pow(degree + 1, curved ? dimension : dimension - 1);
    const double bases = Samples({ {}, scheme.phases }) * std::pow(dimension, detector.Order());
    const double cycles = scheme.decimatesRows ? taps * (4.5 + 3.5 * bases / width) + 15
                                               : scheme.stages * directions * (copies * taps + 5) + 5 * bases;
    ranked.emplace_back(Volume(scheme.strides) > 1 ? 20 + cycles / Samples({ {}, scheme.strides }) : cycles, scheme);
  }
}

/** The scheme in one stage, and in those forms of two that suit the detector. */
std::vector<ShiftScheme>
Stagings(ShiftScheme scheme, const Detector & detector, bool curved)
{
  std::vector<ShiftScheme> schemes{ scheme };
  if (Volume(scheme.phases) > 1 || curved)
  {
    return schemes;
  }
  scheme.stages = 2;
  if (detector.along > 5 * detector.across)
  {
    schemes.push_back(scheme);
  }
  scheme.decimatesRows = true;
  if (detector.dimension == 2 && Volume(scheme.strides) == 1)
  {
    schemes.push_back(scheme);
  }
  return schemes;
}

/** Adds the schemes on one grid that could meet the tolerance, with their predicted cycles. */
void
AddSchemes(std::vector<std::pair<double, ShiftScheme>> & ranked,
           const Detector &                              detector,
           const Space &                                 space,
           const Index &                                 strides,
           double                                        tolerance,
           bool                                          curved)
{
  const std::size_t directions = detector.Along().size();
  for (const double share : { 0.5, 0.2 }) // of the tolerance, for the step and for the truncation each
  {
    const double error = share * tolerance / std::sqrt(std::max<double>(1, static_cast<double>(directions)));
    ShiftScheme  scheme{ 0, Filled(1), Pi * std::sqrt(2 / std::log(std::sqrt(2.0) / error)), 1 };
    scheme.strides = strides;
    while (std::erfc(scheme.reach) > error * error)
    {
      scheme.reach += 0.05;
    }
    for (const double finest : { 0.0, 1.4, 2.0, 4.0 }) // the fewest phase steps per sigma
    {
      double narrowest = HUGE_VAL;
      for (unsigned axis = 0; axis < space.dimension; ++axis)
      {
        const double width = detector.Width() / space.Spacing(axis) / static_cast<double>(strides[axis]);
        scheme.phases[axis] =
          strides[axis] > 1 ? 1 : static_cast<Coordinate>(std::clamp(std::ceil(finest / width), 1.0, 9.0));
        narrowest = std::min(narrowest, width * static_cast<double>(scheme.phases[axis]));
      }
      const auto phases = static_cast<double>(Volume(scheme.phases));
      if (finest > 0 && (phases == 1 || phases > 8 || directions != 1))
      {
        continue;
      }
      for (const ShiftScheme & staged : Stagings(scheme, detector, curved))
      {
        AddDegrees(ranked, staged, detector, space.dimension, narrowest, tolerance, curved);
      }
    }
  }
}
} // namespace

std::vector<ShiftScheme>
ShiftSchemes(const Detector & detector, const BankSettings & settings, bool curved)
{
  // Selectivity needs the slope at each pixel, not at a node nearby.
  Index strides = Filled(1);
  for (unsigned axis = 0; axis < settings.space.dimension && settings.selectivity == 0; ++axis)
  {
    strides[axis] =
      std::max<Coordinate>(1, static_cast<Coordinate>(detector.Width() / settings.space.Spacing(axis) / 1.75));
  }
  std::vector<std::pair<double, ShiftScheme>> ranked;
  AddSchemes(ranked, detector, settings.space, Filled(1), settings.tolerance, curved);
  if (Volume(strides) > 1)
  {
    AddSchemes(ranked, detector, settings.space, strides, settings.tolerance, curved);
  }
  std::stable_sort(ranked.begin(), ranked.end(), [](const auto & a, const auto & b) { return a.first < b.first; });
  std::vector<ShiftScheme> schemes(ranked.size());
  std::transform(ranked.begin(), ranked.end(), schemes.begin(), [](const auto & entry) { return entry.second; });
  return schemes;
}
} // namespace itk::fastfiltering
