#include "OrientedGaussian/BankSettings.h"
#include "Core/Text.h"

#include <cmath>
#include <tuple>

namespace itk::fastfiltering
{
namespace
{
constexpr std::size_t MostChannels = 1 << 14;
constexpr double      MostElongation = 100;
constexpr double      UsualElongation = 3;

void
VerifyLengths(const BankSettings & settings)
{
  if (!(settings.across > 0 && std::isfinite(settings.across)))
  {
    Refuse("SigmaAcross is ", settings.across, "; it must be set to a finite length over 0, unless Scales is.");
  }
  if (!(settings.along >= settings.across && settings.along <= MostElongation * settings.across))
  {
    Refuse("SigmaAlong is ",
           settings.along,
           "; it must be from SigmaAcross, ",
           settings.across,
           ", to ",
           MostElongation,
           " times that.");
  }
  double finest = HUGE_VAL;
  for (unsigned axis = 0; axis < settings.space.dimension; ++axis)
  {
    const Vector & step = settings.space.steps[axis];
    if (const double squared = Dot(step, step); !(squared > 1e-60 && squared < 1e60))
    {
      Refuse("Input has along axis ",
             axis,
             " the spacing ",
             ListText(std::vector(step.begin(), step.begin() + settings.space.dimension)),
             "; its length must be from 1e-30 to 1e30.");
    }
    finest = std::min(finest, settings.space.Spacing(axis));
  }
  for (const double scale : settings.scales)
  {
    if (!(scale >= finest / 4 && scale <= 1e100))
    {
      Refuse(scale == settings.across ? "SigmaAcross is " : "Scales holds ",
             scale,
             "; it must be at most 1e100, and at least a quarter of the finest spacing, ",
             finest,
             '.');
    }
    for (const double curvature : settings.curvatures)
    {
      const double most = settings.space.dimension == 2 ? settings.across / (settings.along * scale) : 0;
      if (!(std::abs(curvature) <= most))
      {
        Refuse("Curvature is ",
               curvature,
               "; it must be 0 outside 2-D, and there at most 1 / SigmaAlong: ",
               most,
               " in magnitude.");
      }
    }
  }
}

void
Verify(const BankSettings & settings)
{
  if (settings.structure > Structure::Smooth)
  {
    Refuse("Structure is ", static_cast<int>(settings.structure), "; it must be Edge, Line, Sheet or Smooth.");
  }
  if (settings.polarity > Polarity::Dark)
  {
    Refuse("Polarity is ", static_cast<int>(settings.polarity), "; it must be Both, Bright or Dark.");
  }
  if (!(settings.tolerance >= 1e-6 && settings.tolerance <= 0.5))
  {
    Refuse("Tolerance is ", settings.tolerance, "; it must be from 1e-6 to 0.5.");
  }
  const bool ridges = settings.structure == Structure::Line || settings.structure == Structure::Sheet;
  if (!(settings.selectivity >= 0 && settings.selectivity <= (ridges ? 1 : 0)))
  {
    Refuse("Selectivity is ", settings.selectivity, "; it must be from 0 to 1 for Line and Sheet, and 0 otherwise.");
  }
  if (const auto & given = settings.orientation; given && !std::isnormal(Dot(*given, *given)))
  {
    Refuse("Orientation is ",
           ListText(std::vector(given->begin(), given->begin() + settings.space.dimension)),
           "; it must be finite, and not zero.");
  }
  VerifyLengths(settings);
}

/** The default number of orientations. In 2-D a structure between two of them loses at most 10 % of its response. In
 * more dimensions that would take many hundreds, so there the mean loss is about 10 %. */
double
DefaultCount(const BankSettings & settings)
{
  const double sharpness = std::hypot(settings.along / settings.across, 1);
  const double extra =
    settings.structure == Structure::Sheet || (settings.structure == Structure::Line && settings.space.dimension == 2)
      ? 1.8
      : 1;
  return settings.space.dimension == 2
           ? std::ceil(3.25 * extra * sharpness)
           : std::min(2000.0, std::floor(extra * std::pow(2.45 * sharpness, settings.space.dimension - 1)));
}
} // namespace

bool
BankSettings::operator==(const BankSettings & other) const
{
  const auto all = [](const BankSettings & s) {
    return std::tie(s.structure,
                    s.across,
                    s.along,
                    s.tolerance,
                    s.orientation,
                    s.orientationCount,
                    s.curvatures,
                    s.scales,
                    s.polarity,
                    s.selectivity,
                    s.refines,
                    s.space.steps);
  };
  return all(*this) == all(other);
}

BankSettings
Completed(BankSettings settings)
{
  if (settings.across == 0 && !settings.scales.empty() &&
      !(settings.scales[0] > 0 && std::isfinite(settings.scales[0])))
  {
    Refuse("Scales holds ", settings.scales[0], "; each must be a finite length over 0.");
  }
  settings.scales = settings.scales.empty() ? std::vector{ settings.across } : settings.scales;
  settings.across = settings.across == 0 ? settings.scales[0] : settings.across;
  settings.along = settings.along == 0 ? UsualElongation * settings.across : settings.along;
  settings.curvatures = settings.curvatures.empty() ? std::vector{ 0.0 } : settings.curvatures;
  Verify(settings);
  const auto isStraight = [&](double curvature) { return std::abs(curvature) * settings.along < 1e-12; };
  // Tiny curvatures become 0, because their radii would overflow.
  std::replace_if(settings.curvatures.begin(), settings.curvatures.end(), isStraight, 0.0);
  unsigned & count = settings.orientationCount;
  count = count > 0 ? count : static_cast<unsigned>(DefaultCount(settings));
  count = settings.orientation || settings.space.dimension == 1 ? 1 : count;
  if (count * settings.scales.size() * settings.curvatures.size() > MostChannels)
  {
    Refuse("NumberOfOrientations is ",
           count,
           ", with ",
           settings.scales.size(),
           " scales and ",
           settings.curvatures.size(),
           " curvatures; their product must be at most ",
           MostChannels,
           '.');
  }
  return settings;
}
} // namespace itk::fastfiltering
