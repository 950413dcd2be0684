#include "OrientedGaussian/OrientedBank.h"
#include "algorithms/Harness.h"
#include "Convolution/Planner.h"
#include "reference/Oriented.h"

namespace reference
{
namespace
{
FASTFILTERING_TEST_ON_EVERY_TARGET(Oriented);

Space
Upright(const std::vector<double> & spacing)
{
  Space space{};
  for (const double step : spacing)
  {
    const unsigned axis = space.dimension++;
    space.steps.at(axis).at(axis) = step;
    space.inverse.at(axis).at(axis) = 1 / step;
  }
  return space;
}

/** The reference's kernel for a single filter on an upright grid. */
Array
TrueKernel(const BankSettings & settings, const Index & radius)
{
  const auto          number = static_cast<std::size_t>(settings.structure);
  const Vector &      orientation = *settings.orientation;
  const OrientedShape shape{ std::array{ 1U, 2U, 2U, 0U }.at(number),
                             number % 2 == 1,
                             settings.across,
                             settings.along,
                             { orientation.begin(), orientation.begin() + settings.space.dimension } };
  double              volume = 1;
  for (unsigned axis = 0; axis < settings.space.dimension; ++axis)
  {
    volume *= settings.space.steps.at(axis).at(axis);
  }
  const auto place = [&](const Index & index) {
    const Vector point = settings.space.ToPhysical(index);
    return Physical(point.begin(), point.begin() + settings.space.dimension);
  };
  return OrientedKernel(shape, radius, place, volume);
}

OperatorPointer
Convolution(const Kernel & kernel, const Workload & workload)
{
  return PlanConvolution({ kernel, workload, Method::Automatic }).plan;
}

/** The response on `box` to an impulse. */
Array
ImpulseResponse(const OrientedPlan & plan, const Box & box, const Index & place)
{
  const Array   impulse(box, [&](const Index & position, Coordinate) { return position == place ? 1 : 0; });
  const Stored  input(impulse, SampleType::Float);
  const Stored  output(impulse, SampleType::Float);
  SerialWorkers workers(1);
  RunBank(plan, { input.GetView(), box, {} }, {}, { output.GetView() }, workers);
  return output.ToArray();
}

TEST_P(Oriented, TheImpulseResponseIsWithinTheTolerance)
{
  for (unsigned seed = 0, cases = Cases(64); seed < cases; ++seed)
  {
    Dice                dice(seed);
    const auto          dimension = static_cast<unsigned>(2 + seed / 4 % 2);
    std::vector<double> spacing(dimension, 1);
    spacing[dice(0, dimension - 1)] = std::array{ 1.0, 1.0, 1.4, 2.0 }.at(dice(0, 3));
    Vector orientation{};
    std::generate_n(orientation.begin(), dimension, [&] { return static_cast<double>(dice(-9, 9)) + 0.3; });
    orientation = Normalized(orientation);
    const bool         wide = dimension == 2 && seed / 8 % 2 == 1; // so that the planner measures on a coarser grid
    const double       across = (wide ? 4 : 1) * (1.8 + 0.1 * static_cast<double>(dice(0, dimension == 2 ? 30 : 4)));
    const double       along = across * static_cast<double>(dice(2, dimension == 2 && !wide ? 9 : 3));
    const double       tolerance = std::array{ 0.2, 0.01, 0.01, 1e-3 }.at(dice(0, 3));
    const BankSettings settings{ { static_cast<Structure>(seed % 4), across, along, tolerance, orientation },
                                 Upright(spacing) };
    const Index        radius = Radius(dimension, static_cast<Coordinate>(4.6 * along));
    const Box          box = Pad({}, radius);
    const OrientedPlan plan(settings, { SampleType::Float, SampleType::Float, box.size }, Convolution);
    SCOPED_TRACE(std::to_string(seed) + ' ' + plan.text);
    if (!plan.scales[0].channels[0].translation && dimension == 3)
    {
      continue; // With no FFT here it would be slow. The tests in Python have it.
    }
    EXPECT_LE(
      RootMeanSquareError({ box, TrueKernel(settings, radius).values }, { box, ImpulseResponse(plan, box, {}).values }),
      tolerance);
  }
}

TEST_P(Oriented, EveryRowOfADecimatedSumIsWithinTheTolerance)
{
  unsigned       decimated = 0;
  const unsigned cases = Cases(24);
  for (unsigned seed = 0; seed < cases; ++seed)
  {
    Dice               dice(seed);
    const double       angle = seed % 8 == 0 ? Pi / 4 * static_cast<double>(dice(0, 3)) : dice.Real(-Pi, Pi);
    const double       across = dice.Real(2.2, 3.2);
    const double       tolerance = std::array{ 0.05, 0.01, 0.01, 1e-3, 5e-5 }.at(dice(0, 4));
    const BankSettings settings{ { static_cast<Structure>(seed % 4),
                                   across,
                                   across * dice.Real(3, 7),
                                   tolerance,
                                   Vector{ std::cos(angle), std::sin(angle) } },
                                 Upright({ 1, dice.Real(0.9, 1.1) }) };
    const Index        radius = Radius(2, static_cast<Coordinate>(5.5 * settings.along));
    const OrientedPlan plan(settings, { SampleType::Float, SampleType::Float }, Convolution);
    SCOPED_TRACE(std::to_string(seed) + ' ' + plan.text);
    const std::optional<Translation> & translation = plan.scales[0].channels[0].translation;
    if (!translation || !translation->decimated)
    {
      continue;
    }
    ++decimated;

    // The kernel of a row takes each of its taps from the impulse that lies at that offset from the row.
    const Coordinate    period = translation->decimated->period;
    const unsigned      axis = translation->decimated->order.PlaceOf(1);
    const Array         truth = TrueKernel(settings, radius);
    std::vector<double> squares(period);
    for (Index place{}; place[axis] < period; ++place[axis])
    {
      const Array response = ImpulseResponse(plan, Pad({ place }, radius), place);
      ForEachPosition(response.box, 0, [&](const Index & position) {
        squares[Modulo(position[axis], period)] += std::pow(response(position) - truth(position - place), 2);
      });
    }
    EXPECT_LE(std::sqrt(*std::max_element(squares.begin(), squares.end()) /
                        std::inner_product(truth.values.begin(), truth.values.end(), truth.values.begin(), 0.0)),
              tolerance);
  }
  EXPECT_GT(decimated, cases / 3);
}

TEST(OrientedPlan, ShiftsWhereThatPaysAndOtherwiseConvolves)
{
  const auto translation = [](double across, double tolerance) {
    const BankSettings settings{
      { Structure::Edge, across, 4 * across, tolerance, Vector{ std::cos(0.5), std::sin(0.5) } }, Upright({ 1, 1 })
    };
    return OrientedPlan(settings, { SampleType::Float, SampleType::Float, MakeBox({ 9, 9 }).size }, Convolution)
      .scales[0]
      .channels[0]
      .translation;
  };
  EXPECT_TRUE(translation(5, 0.2));
  EXPECT_TRUE(translation(3, 1e-4));
  EXPECT_TRUE(translation(2.2, 0.01).value().decimated);
  EXPECT_FALSE(translation(0.4, 0.01));
}

/** The error in percent of the paper's own scheme, with shifts by this spline on so many phases. */
double
PapersError(double across, double along, double curvature, double angle, unsigned degree, Coordinate phases = 1)
{
  const Space    space = Upright({ 1, 1 });
  const Detector detector{ Structure::Edge, 2, across, along, { std::cos(angle), std::sin(angle) }, curvature };
  ShiftScheme    scheme{ degree };
  scheme.phases[0] = scheme.phases[1] = phases;
  const DerivativeBasis bases(detector, space, scheme.phases, scheme.strides, scheme.Blur(), 1e-5);
  std::vector<double>   factors = bases.Factors(detector, space);
  const Shifts          shifts = ComposePasses(MakePasses(detector, space, scheme, false));
  return 100 * RootMeanSquareError(detector.Sampled(space, detector.Support(space, 1e-6)),
                                   EffectiveKernel(shifts, bases, Filled(1), factors));
}

TEST(Translation, HasThePapersNumbersOfComponents)
{
  for (const auto & [along, count] : { std::pair{ 3.0, 13U }, { 10.0, 39U } })
  {
    const double width = Detector{ Structure::Edge, 2, 1, along, {} }.Width();
    EXPECT_EQ(
      CopiesAlongLine({ 1 }, width, along, LongestStep(width, along, ShiftScheme{ 0 }), ShiftScheme{ 0 }.reach).size(),
      count);
  }
}

TEST(Translation, HasTheErrorsOfExactShifts)
{
  EXPECT_NEAR(PapersError(5, 15, 0, 0.4, 5), 0.44, 0.02);
  EXPECT_NEAR(PapersError(5, 50, 0, 0.4, 5), 0.45, 0.02);
  EXPECT_NEAR(PapersError(5, 20, 1 / 120.0, 0.4, 5), 0.54, 0.1);
  EXPECT_NEAR(PapersError(5, 20, 1 / 60.0, 0.4, 5), 0.79, 0.1);
  EXPECT_NEAR(PapersError(5, 20, 1 / 40.0, 0.4, 5), 1.2, 0.1);
}

TEST(Translation, HasTheWorstErrorsOfEachInterpolation)
{
  for (const auto & [degree, phases, percent] :
       { std::tuple{ 0U, 1, 15.0 }, { 0U, 2, 8.1 }, { 2U, 1, 0.51 }, { 3U, 1, 0.45 } })
  {
    double worst = 0;
    for (int step = 0; step <= 45; ++step)
    {
      worst = std::max(worst, PapersError(2.2, 22, 0, step * Pi / 180, degree, phases));
    }
    EXPECT_NEAR(worst, percent, 0.12 * percent) << degree;
  }
}
} // namespace
} // namespace reference
