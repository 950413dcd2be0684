#include "OrientedGaussian/Translation.h"
#include "Core/Text.h"

#include <cmath>
#include <map>

namespace itk::fastfiltering
{
namespace
{
using Line = AxisFilter::Phase;

/** The blur that `splines[axis]` splines would have added along each axis. */
Shift
Blurring(const std::array<unsigned, MaximumDimension> & splines, unsigned dimension, const ShiftScheme & scheme)
{
  Shift rest{ 1, std::vector<Line>(dimension, { 0, { 1 } }) };
  for (unsigned axis = 0; axis < dimension; ++axis)
  {
    for (unsigned i = 0; i < splines[axis]; ++i)
    {
      rest.lines[axis] =
        Convolved(rest.lines[axis], { -1, { scheme.Blur() / 2, 1 - scheme.Blur(), scheme.Blur() / 2 } });
    }
  }
  return rest;
}

/** The step between copies, and the axis on whose whole planes they then lie, or MaximumDimension for none. */
std::pair<double, unsigned>
ChooseStep(const Space & space, const Vector & direction, double longest, const ShiftScheme & scheme, bool wholeRows)
{
  const Vector slopes = space.ToIndices(direction);
  double       step = 0;
  unsigned     whole = MaximumDimension;
  for (unsigned axis = 0; axis < space.dimension && wholeRows; ++axis)
  {
    // Splines along the second axis share their loads, so it is the last choice.
    const double planes = std::floor(longest * std::abs(slopes[axis]));
    if (scheme.phases[axis] == 1 && planes > 0 &&
        planes / std::abs(slopes[axis]) * (axis == 1 && space.dimension > 2 ? 0.6 : 1) >
          step * (whole == 1 && space.dimension > 2 ? 0.6 : 1))
    {
      step = planes / std::abs(slopes[axis]);
      whole = axis;
    }
  }
  if (whole < MaximumDimension && step > longest / 3)
  {
    return { step, whole };
  }
  return { longest, MaximumDimension };
}

/** Moves copies from a straight line to the detector's arc, and corrects for blur pulling the ridge inwards. */
std::vector<GaussianCopy>
MovedToArc(std::vector<GaussianCopy> copies, const Detector & detector)
{
  const double k = detector.curvature;
  if (k == 0)
  {
    return copies;
  }
  const Vector normal = detector.Across()[0];
  const Vector tangent = detector.Along()[0];
  for (GaussianCopy & copy : copies)
  {
    const double t = Dot(copy.offset, tangent);
    const double push = k * std::pow(detector.Width(), 2) / 2 * (std::pow(t / detector.along, 2) - 1);
    const double chord = 2 * std::sin(k * t / 2) / k;
    copy.weight *= std::exp((t * t - chord * chord) / (2 * std::pow(detector.Spread(), 2)));
    copy.offset = AddScaled(
      AddScaled({}, k * chord * chord / 2 + push * std::cos(k * t), normal), (1 / k - push) * std::sin(k * t), tangent);
  }
  return copies;
}

Stage
ToStage(const Shifts & pass, const Index & phases)
{
  std::map<std::pair<Buffer, Index>, double> weights;
  for (const Shift & shift : pass)
  {
    ForEachPosition(shift.Window(), 0, [&](const Index & place) {
      Index offset{};
      Index phase{};
      std::transform(place.begin(), place.end(), phases.begin(), offset.begin(), FloorDivide);
      std::transform(place.begin(), place.end(), phases.begin(), phase.begin(), Modulo);
      weights[{ Dot(phase, DenseStrides(phases)), offset }] += shift.weight * shift.Product(place, 0);
    });
  }
  std::vector<Term> terms;
  for (const auto & [key, weight] : weights)
  {
    if (weight != 0)
    {
      terms.push_back({ key.first, key.second, weight });
    }
  }
  return MakeStage(std::move(terms));
}

void
AddPass(Translation & translation, const Shifts & pass, const Index & phases)
{
  const Stage & stage = translation.passes.emplace_back(ToStage(pass, phases));
  Box &         window = translation.windows.emplace_back(stage.reads.front().window);
  std::for_each(
    stage.reads.begin(), stage.reads.end(), [&](const Stage::Read & read) { window = Hull(window, read.window); });
  translation.cycles += stage.cycles;
  translation.terms += static_cast<double>(stage.weights.size());
}

/** The larger error of a pixel on a node and of one between the nodes. */
double
ErrorOf(const Shifts &          shifts,
        const ReferenceKernel & reference,
        const DerivativeBasis & bases,
        std::vector<double> &   factors,
        double                  enough)
{
  const double error = RootMeanSquareError(reference.kernel, EffectiveKernel(shifts, bases, reference.every, factors));
  return error <= enough && Volume(bases.strides) > 1
           ? std::max(
               error,
               RootMeanSquareError(reference.kernel, EffectiveKernel(shifts, bases, reference.every, factors, true)))
           : error;
}
} // namespace

std::string
ShiftScheme::Describe() const
{
  const std::array names{ "rounded", "linear", "quadratic", "cubic", "quartic", "quintic" };
  return Text(names.at(degree),
              " shifts",
              Volume(phases) > 1 ? " on " + SizeText(phases) + " phases" : "",
              Volume(strides) > 1 ? " on every " + SizeText(strides) + " pixels" : "",
              stages > 1 ? " in two stages" : "",
              decimatesRows ? ", the first on few rows" : "");
}

AxisFilters
Expansion(const Index & strides)
{
  AxisFilters filters;
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    for (Coordinate phase = 0; phase < strides[axis] && strides[axis] > 1; ++phase)
    {
      filters[axis].resize(1);
      filters[axis][0].phases.push_back(Spline(3, static_cast<double>(phase) / static_cast<double>(strides[axis])));
    }
  }
  return filters;
}

double
LongestStep(double from, double to, const ShiftScheme & scheme)
{
  return scheme.step * from * std::sqrt(to * to - from * from) / to;
}

std::vector<GaussianCopy>
CopiesAlongLine(const Vector & direction, double from, double to, double step, double reach)
{
  const double              spread = std::sqrt(to * to - from * from);
  const long                last = std::lround(reach * spread / step);
  std::vector<GaussianCopy> copies;
  for (long m = -last; m <= last; ++m)
  {
    const double place = static_cast<double>(m) * step;
    copies.push_back({ AddScaled({}, place, direction),
                       step / (std::sqrt(2 * Pi) * spread) * std::exp(-place * place / (2 * spread * spread)) });
  }
  return copies;
}

std::vector<std::pair<Index, double>>
AveragingTaps(const Detector & detector, const Space & space)
{
  const std::vector<Vector>             directions = detector.Along();
  const double                          step = std::max(2 * detector.Width(), detector.Spread() / 3);
  std::vector<std::pair<Index, double>> taps;
  double                                sum = 0;
  for (const Vector & direction : directions)
  {
    for (const GaussianCopy & copy :
         MovedToArc(CopiesAlongLine(direction, detector.Width(), detector.along, step, 2), detector))
    {
      const Vector place = space.ToIndices(copy.offset);
      Index &      offset = taps.emplace_back(Index{}, copy.weight).first;
      std::transform(place.begin(), place.end(), offset.begin(), [](double x) { return std::lround(x); });
      sum += copy.weight;
    }
  }
  std::for_each(taps.begin(), taps.end(), [=](auto & tap) { tap.second /= sum; });
  return taps.empty() ? decltype(taps){ { {}, 1 } } : taps;
}

std::vector<Shifts>
MakePasses(const Detector & detector, const Space & space, const ShiftScheme & scheme, bool wholeRows)
{
  std::vector<Shifts>                    passes;
  std::array<unsigned, MaximumDimension> unblurred{}; // for each axis, the passes with no spline on it
  const auto                             add = [&](const Vector & direction, double from, double to) {
    const auto [step, whole] = ChooseStep(space, direction, LongestStep(from, to, scheme), scheme, wholeRows);
    if (whole < MaximumDimension && scheme.degree > 0)
    {
      ++unblurred[whole];
    }
    Shifts & pass = passes.emplace_back();
    for (const GaussianCopy & copy : MovedToArc(CopiesAlongLine(direction, from, to, step, scheme.reach), detector))
    {
      const Vector place = space.ToIndices(copy.offset);
      pass.push_back({ copy.weight, {} });
      for (unsigned axis = 0; axis < space.dimension; ++axis)
      {
        pass.back().lines.push_back(
          Spline(axis == whole ? 0 : scheme.degree, place[axis] * static_cast<double>(scheme.phases[axis])));
      }
    }
  };
  const double width = detector.Width();
  for (const Vector & direction : detector.Along())
  {
    // Two stages are cheapest when the first ends at the geometric mean.
    const double middle = scheme.stages == 2 ? std::sqrt(width * detector.along) : width;
    if (scheme.stages == 2)
    {
      add(direction, width, middle);
    }
    add(direction, middle, detector.along);
  }
  const Shift rest = Blurring(unblurred, space.dimension, scheme);
  if (passes.empty() || Volume(rest.Window().size) > 1)
  {
    passes.push_back({ rest });
  }
  return passes;
}

std::optional<Translation>
Translate(const Detector &        detector,
          const ReferenceKernel & reference,
          const Space &           space,
          const ShiftScheme &     scheme,
          const DerivativeBasis & bases,
          double                  tolerance)
{
  for (const bool wholeRows : { true, false })
  {
    if (wholeRows && (detector.curvature != 0 || scheme.degree == 0))
    {
      continue;
    }
    const Space               nodes = space.Coarser(bases.strides);
    const std::vector<Shifts> passes = MakePasses(detector, nodes, scheme, wholeRows);
    Translation               translation{ bases.Factors(detector, space), {}, {}, 0, 0 };
    translation.error = ErrorOf(ComposePasses(passes), reference, bases, translation.factors, tolerance);
    if (translation.error > 3 * tolerance)
    {
      break;
    }
    if (!(translation.error <= tolerance))
    {
      continue;
    }
    for (const Shifts & pass : passes)
    {
      AddPass(translation, pass, &pass == passes.data() ? scheme.phases : Filled(1));
    }
    return translation;
  }
  return std::nullopt;
}
} // namespace itk::fastfiltering
