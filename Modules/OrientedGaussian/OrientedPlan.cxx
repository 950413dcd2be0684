#include "OrientedGaussian/OrientedPlan.h"
#include "Core/Costs.h"
#include "Core/Text.h"
#include "OrientedGaussian/RowDecimation.h"
#include "OrientedGaussian/ShiftSchemes.h"
#include "Separable/SeparableTree.h"

#include <cmath>

namespace itk::fastfiltering
{
namespace
{
constexpr std::size_t MostChannels = 1 << 14;
constexpr double      MostElongation = 100;

void
VerifyLengths(const BankSettings & settings)
{
  if (!(settings.across > 0 && std::isfinite(settings.across)))
  {
    Refuse("SigmaAcross is ", settings.across, "; it must be set to a finite length over 0.");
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

Vector
AtAngle(double angle, bool tangent)
{
  return tangent ? Vector{ -std::sin(angle), std::cos(angle) } : Vector{ std::cos(angle), std::sin(angle) };
}

/** Sample i of `count` on the half sphere: a Fibonacci spiral in 3-D, and beyond that a low-discrepancy sequence. */
Vector
OnHalfSphere(unsigned dimension, std::size_t i, std::size_t count)
{
  const double place = static_cast<double>(i) + 0.5;
  if (dimension == 3)
  {
    const double z = place / static_cast<double>(count);
    const double azimuth = place * Pi * (3 - std::sqrt(5.0));
    return { std::sqrt(1 - z * z) * std::cos(azimuth), std::sqrt(1 - z * z) * std::sin(azimuth), z };
  }
  Vector point{};
  for (unsigned axis = 0; axis < dimension; ++axis)
  {
    const auto uniform = [&](unsigned k) {
      return std::fmod(place * std::sqrt(std::array{ 2.0, 3.0, 5.0, 7.0, 11.0, 13.0, 17.0, 19.0 }.at(k)), 1.0);
    };
    point[axis] = std::sqrt(-2 * std::log(uniform(axis / 2 * 2))) *
                  std::cos(2 * Pi * uniform(axis / 2 * 2 + 1) + (axis % 2) * Pi / 2); // Box and Muller
  }
  return AddScaled({}, std::copysign(1.0, point[dimension - 1]), Normalized(point));
}

Kernel
TrueKernel(const Detector & detector, const Space & space, double tolerance, double negligible = 0)
{
  return detector.Sampled(space, detector.Support(space, tolerance / 30), negligible);
}

/** The true kernel, subsampled to about three samples per sigma. That suffices to measure a translation's error, and
 * bounds the planning time. */
ReferenceKernel
ReferenceOf(const Detector & detector, const BankSettings & settings)
{
  static_cast<void>(
    detector.Support(settings.space, settings.tolerance / 30)); // It refuses a kernel that is too large.
  Index every = Filled(1);
  for (unsigned axis = 0; axis < settings.space.dimension; ++axis)
  {
    every[axis] = std::max<Coordinate>(1, static_cast<Coordinate>(detector.Width() / settings.space.Spacing(axis) / 3));
  }
  return { TrueKernel(detector, settings.space.Coarser(every), settings.tolerance), every };
}

/** Gives every channel its translation, or returns false. `hardest` is the channel that failed last, and is tried
 * first. */
bool
TranslateAll(std::vector<Channel> &                    channels,
             const BankSettings &                      settings,
             const ShiftScheme &                       scheme,
             const DerivativeBasis &                   bases,
             std::pair<std::size_t, ReferenceKernel> & hardest)
{
  const std::size_t start = hardest.first;
  for (std::size_t i = 0; i < channels.size(); ++i)
  {
    Channel & channel = channels[(start + i) % channels.size()];
    if (i > 0)
    {
      hardest = { (start + i) % channels.size(), ReferenceOf(channel.detector, settings) };
    }
    const double margin = Volume(hardest.second.every) > 1 ? 0.94 : 0.98; // for what the samples miss
    channel.translation = (scheme.decimatesRows ? TranslateOnDecimatedRows : Translate)(
      channel.detector, hardest.second, settings.space, scheme, bases, margin * settings.tolerance);
    if (!channel.translation)
    {
      return false;
    }
    channel.window = {};
    for (const Box & window : channel.translation->windows)
    {
      channel.window = Dilate(channel.window, window);
    }
  }
  return true;
}

/** Plans the channel as a convolution, without the taps that the tolerance lets it drop. Returns the error. */
double
Convolve(Channel &                  channel,
         const BankSettings &       settings,
         const Workload &           workload,
         const ConvolutionPlanner & planner)
{
  const Kernel reference = TrueKernel(channel.detector, settings.space, settings.tolerance);
  Kernel       kernel;
  double       error = HUGE_VAL;
  for (double share = 0.9; error > 0.98 * settings.tolerance; share = share > 0.1 ? share / 1.5 : 0)
  {
    kernel = TrueKernel(channel.detector, settings.space, settings.tolerance, share * settings.tolerance);
    error = RootMeanSquareError(reference, kernel);
  }
  channel.translation.reset();
  channel.window = {};
  kernel.ForEachTap([&](const Index & offset, double) { channel.window = Hull(channel.window, { offset }); });
  channel.convolution = planner(kernel.Padded(channel.window), workload);
  return error;
}

ScalePlan
PlanScale(std::vector<Channel>       channels,
          const BankSettings &       settings,
          const Workload &           workload,
          const ConvolutionPlanner & planner,
          std::string &              text)
{
  const Detector first = channels.front().detector;
  const bool     curved =
    std::any_of(channels.begin(), channels.end(), [](const Channel & one) { return one.detector.curvature != 0; });
  std::pair<std::size_t, ReferenceKernel> hardest{ channels.size() / 3,
                                                   ReferenceOf(channels[channels.size() / 3].detector, settings) };
  const std::vector<double> &             weights = hardest.second.kernel.weights;
  const auto                              peak = std::abs(*std::max_element(weights.begin(), weights.end()));
  const auto taps = Volume(hardest.second.every) * std::count_if(weights.begin(), weights.end(), [&](double weight) {
                      return std::abs(weight) > settings.tolerance * peak;
                    });
  for (const ShiftScheme & scheme : ShiftSchemes(first, settings, curved))
  {
    const auto      passes = static_cast<double>(scheme.stages * first.Along().size());
    DerivativeBasis bases(
      first, settings.space, scheme.phases, scheme.strides, passes * scheme.Blur(), settings.tolerance);
    if (bases.IsValid() && std::pow(4 * first.along / first.across, passes / scheme.stages) < 1e4 &&
        TranslateAll(channels, settings, scheme, bases, hardest))
    {
      double error = 0;
      double cycles = 0;
      double terms = 0;
      for (const Channel & channel : channels)
      {
        error = std::max(error, channel.translation->error);
        cycles += channel.translation->cycles +
                  cost::BasisMix * static_cast<double>(bases.Orders().size()) * Samples({ {}, scheme.phases });
        terms += channel.translation->terms;
      }
      if (cycles > cost::DirectTapShare * static_cast<double>(taps * channels.size()))
      {
        break;
      }
      text += Text(scheme.Describe(),
                   ", ",
                   std::lround(terms / static_cast<double>(channels.size())),
                   " terms a channel, error ",
                   error,
                   '.');
      return { std::move(bases), {}, {}, {}, {}, {}, std::move(channels) };
    }
  }
  double error = 0;
  for (Channel & channel : channels)
  {
    error = std::max(error, Convolve(channel, settings, workload, planner));
  }
  text += Text("convolution, as no cheaper shifts meet the tolerance; ",
               channels.front().convolution->description,
               ", error ",
               error,
               '.');
  return { { first, settings.space }, {}, {}, {}, {}, {}, std::move(channels) };
}

/** Plans the basis images that the channels read, and sets the scale's windows. */
void
AddBases(ScalePlan & scale, const BankSettings & settings, const Workload & workload)
{
  const Detector & first = scale.channels.front().detector;
  const bool       translates = scale.channels.front().translation.has_value();
  const bool       needsHessian = settings.selectivity > 0 || (settings.refines && settings.space.dimension > 2);
  for (const Channel & channel : scale.channels)
  {
    (translates ? scale.baseWindow : scale.window) = Hull(translates ? scale.baseWindow : scale.window, channel.window);
    for (const auto & [offset, weight] : AveragingTaps(channel.detector, settings.space.Coarser(scale.bases.strides)))
    {
      scale.baseWindow = needsHessian ? Hull(scale.baseWindow, { offset }) : scale.baseWindow;
    }
  }
  if (!translates && !needsHessian)
  {
    return;
  }
  std::vector<AxisFilters> branches;
  for (Coordinate phase = 0; phase < Volume(scale.bases.phases); ++phase)
  {
    for (std::size_t base = 0; base < scale.bases.Orders().size(); ++base)
    {
      branches.push_back(scale.bases.Filters(base, phase));
    }
  }
  scale.baseImages = SeparableTree(std::exchange(branches, {}), workload);
  Box reach = scale.bases.Window();
  if (settings.selectivity > 0)
  {
    Detector edge = first;
    edge.structure = Structure::Edge;
    const DerivativeBasis gradient(edge, settings.space);
    for (unsigned axis = 0; axis < settings.space.dimension; ++axis)
    {
      branches.push_back(gradient.Filters(axis, 0));
    }
    scale.gradientImages = SeparableTree(branches, workload);
    reach = Hull(reach, gradient.Window());
  }
  Box read = scale.baseWindow;
  for (unsigned axis = 0; axis < settings.space.dimension; ++axis)
  {
    if (const Coordinate stride = scale.bases.strides[axis]; stride > 1)
    {
      read = read.With(axis, { (read.start[axis] - 2) * stride, (read.End(axis) + 1) * stride });
      scale.expansion = SeparableTree({ Expansion(scale.bases.strides) }, { workload.output, workload.output });
    }
  }
  scale.window = Hull(scale.window, Dilate(read, reach));
}
} // namespace

OrientedPlan::OrientedPlan(BankSettings bankSettings, const Workload & workload, const ConvolutionPlanner & planner)
  : settings(std::move(bankSettings))
  , size(workload.size)
  , border(workload.border)
  , type(settings.tolerance < 1e-4 ? SampleType::Double : RealType(workload))
{
  settings.scales = settings.scales.empty() ? std::vector{ settings.across } : settings.scales;
  settings.curvatures = settings.curvatures.empty() ? std::vector{ 0.0 } : settings.curvatures;
  Verify(settings);
  const auto isStraight = [&](double curvature) { return std::abs(curvature) * settings.along < 1e-12; };
  std::replace_if(settings.curvatures.begin(), settings.curvatures.end(), isStraight, 0.0); // Their radii overflow.
  const unsigned dimension = settings.space.dimension;
  const bool     tangent = Detector{ settings.structure, dimension, 1, 1, {} }.HasTangent();
  std::size_t    count =
    settings.orientationCount > 0 ? settings.orientationCount : static_cast<std::size_t>(DefaultCount(settings));
  count = settings.orientation || dimension == 1 ? 1 : count;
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
  const auto angle = [&](double i) { return AtAngle(Pi * i / static_cast<double>(count), tangent); };
  const auto spread = [&](std::size_t i) {
    return dimension == 2 ? angle(static_cast<double>(i)) : OnHalfSphere(dimension, i, count);
  };
  for (std::size_t i = 0; i < count; ++i)
  {
    orientations.push_back(settings.orientation ? Normalized(*settings.orientation) : spread(i));
  }

  const Workload inner{ workload.input, type, size, border };
  const bool     neighbours = settings.refines && dimension == 2 && count > 2;
  for (const double scale : settings.scales)
  {
    std::vector<Channel> channels;
    for (const double curvature : settings.curvatures)
    {
      const auto add = [&](const Vector & orientation, bool isNeighbour) {
        channels.push_back(
          { { settings.structure, dimension, scale, scale * settings.along / settings.across, orientation, curvature },
            {},
            {},
            {},
            isNeighbour });
      };
      neighbours ? add(angle(-1), true) : void();
      std::for_each(
        orientations.begin(), orientations.end(), [&](const Vector & orientation) { add(orientation, false); });
      neighbours ? add(angle(static_cast<double>(count)), true) : void();
    }
    text += Text(text.empty() ? "" : " ", "Scale ", scale, ": ");
    AddBases(scales.emplace_back(PlanScale(std::move(channels), settings, inner, planner, text)), settings, inner);
    window = Hull(window, scales.back().window);
  }
}

std::vector<Detector>
OrientedPlan::Detectors() const
{
  std::vector<Detector> detectors;
  for (const ScalePlan & scale : scales)
  {
    for (const Channel & channel : scale.channels)
    {
      if (!channel.isNeighbour)
      {
        detectors.push_back(channel.detector);
      }
    }
  }
  return detectors;
}
} // namespace itk::fastfiltering
