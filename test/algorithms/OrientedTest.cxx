#include "OrientedGaussian/OrientedBank.h"
#include "algorithms/Harness.h"
#include "Convolution/Planner.h"
#include "OrientedGaussian/ChannelEvaluator.h"
#include "OrientedGaussian/LatticeDirections.h"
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

OrientedPlan
Planned(const BankSettings & settings, const Index & size = Filled(1))
{
  SerialWorkers workers(2);
  const auto    planner = [](const Kernel & kernel, const Workload & workload) {
    return PlanConvolution({ kernel, workload, Method::Automatic }).plan;
  };
  return { Completed(settings), { SampleType::Float, SampleType::Float, size }, planner, workers };
}

/** The responses on `box` to an impulse, with a component for each channel. */
Array
ImpulseResponse(const OrientedPlan & plan, const Box & box, const Index & place)
{
  const Array   impulse(box, [&](const Index & position, Coordinate) { return position == place ? 1 : 0; });
  const Stored  input(impulse, SampleType::Float);
  const Stored  strength(impulse, SampleType::Float);
  const Stored  responses({ box, Constant(0), static_cast<Coordinate>(plan.Detectors().size()) }, SampleType::Float);
  SerialWorkers workers(1);
  RunBank(plan, { input.GetView(), box, {} }, {}, { strength.GetView(), {}, {}, {}, responses.GetView() }, workers);
  return (plan.settings.orientation ? strength : responses).ToArray();
}

TEST_P(Oriented, TheImpulseResponseIsWithinTheTolerance)
{
  std::vector<unsigned> seeds(Cases(64));
  std::iota(seeds.begin(), seeds.end(), 0);
  seeds.insert(seeds.end(), { 149, 314, 677 }); // close calls: lines in 3-D, and decimated rows on a coarse grid
  for (const unsigned seed : seeds)
  {
    Dice                dice(seed);
    const unsigned      dimension = seed / 4 % 4 == 1 ? 3 : 2;
    std::vector<double> spacing(dimension, 1);
    spacing[dice(0, dimension - 1)] = std::array{ 1.0, 1.0, 1.4, 2.0 }.at(dice(0, 3));
    Vector orientation{};
    std::generate_n(orientation.begin(), dimension, [&] { return static_cast<double>(dice(-9, 9)) + 0.3; });
    orientation = Normalized(orientation);
    const bool         wide = dimension == 2 && seed / 8 % 2 == 1; // for a coarser grid
    const double       across = (wide ? 4 : 1) * (1.8 + 0.1 * static_cast<double>(dice(0, dimension == 2 ? 30 : 4)));
    const double       along = across * static_cast<double>(dice(2, dimension == 2 && !wide ? 9 : 3));
    const double       tolerance = std::array{ 0.2, 0.01, 0.01, 1e-3 }.at(dice(0, 3));
    const BankSettings settings{ { static_cast<Structure>(seed % 4), across, along, tolerance, orientation },
                                 Upright(spacing) };
    const Index        radius = Radius(dimension, static_cast<Coordinate>(4.6 * along));
    const Box          box = Pad({}, radius);
    const OrientedPlan plan = Planned(settings, box.size);
    SCOPED_TRACE(std::to_string(seed) + ' ' + plan.text);
    EXPECT_LE(
      RootMeanSquareError({ box, TrueKernel(settings, radius).values }, { box, ImpulseResponse(plan, box, {}).values }),
      tolerance);
  }
}

/** The greatest error of a bank's channels, in their responses to an impulse at `place`. */
double
WorstError(const OrientedPlan & plan, const Index & place)
{
  BankSettings single = plan.settings;
  Index        radius{};
  for (unsigned axis = 0; axis < single.space.dimension; ++axis)
  {
    radius[axis] = static_cast<Coordinate>(4 * single.along / single.space.Spacing(axis));
  }
  const Array responses = ImpulseResponse(plan, Pad({ place }, radius), place);
  double      worst = 0;
  Coordinate  channel = 0;
  for (const Detector & detector : plan.Detectors())
  {
    single.orientation = detector.orientation;
    const Array truth = TrueKernel(single, radius);
    const Array response(truth.box,
                         [&](const Index & offset, Coordinate) { return responses(offset + place, channel); });
    worst = std::max(worst, RootMeanSquareError({ truth.box, truth.values }, { truth.box, response.values }));
    ++channel;
  }
  return worst;
}

TEST_P(Oriented, EveryLatticeDirectionIsWithinTheTolerance)
{
  std::size_t translated = 0;
  std::size_t channels = 0;
  for (unsigned seed = 0, cases = Cases(8); seed < cases; ++seed)
  {
    Dice         dice(seed);
    const double across = dice.Real(1.6, 2.6);
    BankSettings settings{
      { static_cast<Structure>(seed % 4), across, across * dice.Real(1.5, 2.5), dice.OneOf({ 0.1, 0.01, 0.01, 3e-3 }) },
      Upright({ dice.OneOf({ 0.5, 1.0 }), dice.Real(0.9, 1.1), dice.OneOf({ 1.0, 1.3 }) })
    };
    settings.orientationCount = static_cast<unsigned>(dice(5, 14));
    const OrientedPlan plan = Planned(settings, MakeBox({ 60, 60, 60 }).size);
    EXPECT_LE(WorstError(plan, { dice(0, 3), dice(0, 3), dice(0, 3) }), settings.tolerance) << seed << ' ' << plan.text;
    for (const Channel & channel : plan.scales[0].channels)
    {
      translated += channel.translation ? 1 : 0;
      ++channels;
    }
  }
  EXPECT_GT(translated, 0.8 * channels);
}

TEST(OrientedPlan, HoldsTheToleranceOnAndBetweenTheNodesOfACoarserGrid)
{
  for (unsigned seed = 0, cases = Cases(24); seed < cases; ++seed)
  {
    Dice         dice(seed);
    const double across = dice.Real(5.5, 9);
    BankSettings settings{
      { static_cast<Structure>(seed % 4), across, across * dice.Real(2, 3), dice.OneOf({ 0.1, 0.01, 3e-3 }) },
      Upright({ 1, dice.OneOf({ 1.0, 1.5 }) })
    };
    settings.orientationCount = 4;
    const OrientedPlan plan = Planned(settings);
    const Index &      strides = plan.scales[0].basis.strides;
    EXPECT_GT(strides[0], 1);
    for (const Index & place : { Index{}, Index{ strides[0] / 2, strides[1] / 2 }, Index{ dice(0, 20), dice(0, 20) } })
    {
      EXPECT_LE(WorstError(plan, place), settings.tolerance) << seed << ' ' << plan.text;
    }
  }
}

TEST(OrientedPlan, HoldsTheToleranceOnEachDecimatedRow)
{
  unsigned decimated = 0;
  for (unsigned seed = 0, cases = Cases(24); seed < cases; ++seed)
  {
    Dice               dice(seed);
    const double       across = dice.Real(1.8, 3);
    const double       angle = dice.Real(0.8, 2.3);
    const BankSettings settings{
      { Structure::Smooth, across, across * dice.Real(2, 5), 0.01, Vector{ std::cos(angle), std::sin(angle) } },
      Upright({ 1, 1 })
    };
    const OrientedPlan plan = Planned(settings);
    const auto &       sum = plan.scales[0].channels[0].translation.value().decimated;
    const Array        truth = TrueKernel(settings, Radius(2, static_cast<Coordinate>(4 * settings.along)));
    const Index        radius = Radius(2, truth.box.size[0]);
    std::vector<Array> responses; // to an impulse on each row of a period
    for (Coordinate row = 0; sum && row < sum->period; ++row)
    {
      responses.push_back(ImpulseResponse(plan, Pad({ Index{ 0, row } }, radius), { 0, row }));
    }
    for (Coordinate row = 0; sum && row < sum->period; ++row)
    {
      const Array kernel(truth.box, [&](const Index & offset, Coordinate) {
        const Coordinate from = Modulo(row - offset[1], sum->period);
        return responses[from](offset + Index{ 0, from }, 0);
      });
      EXPECT_LE(RootMeanSquareError({ truth.box, truth.values }, { truth.box, kernel.values }), 0.01) << seed;
    }
    decimated += sum ? 1 : 0;
  }
  EXPECT_GT(decimated, 12U);
}

TEST(OrientedPlan, CoversTheSphereAboutAsWellAsTheSpiral)
{
  const auto meanGap = [](const std::vector<Vector> & directions) {
    double sum = 0;
    for (std::size_t probe = 0; probe < 2999; ++probe)
    {
      double nearest = 0;
      for (const Vector & direction : directions)
      {
        nearest = std::max(nearest, std::abs(Dot(direction, OnHalfSphere(3, probe, 2999))));
      }
      sum += std::acos(std::min(nearest, 1.0));
    }
    return sum / 2999;
  };
  for (const BankSettings & settings :
       { BankSettings{ { Structure::Line, 1.5, 6, 0.01, {}, 60 }, Upright({ 1, 1, 1 }) },
         BankSettings{ { Structure::Sheet, 1.5, 6, 0.01, {}, 60 }, Upright({ 1, 1, 1 }) },
         BankSettings{ { Structure::Line, 0.5, 1.5, 0.01, {}, 60 }, Upright({ 0.4, 0.4, 1 }) } })
  {
    std::vector<Vector> chosen;
    std::vector<Vector> spiral;
    const OrientedPlan  plan = Planned(settings);
    for (const Channel & channel : plan.scales[0].channels)
    {
      EXPECT_TRUE(channel.translation) << plan.text;
      chosen.push_back(channel.detector.orientation);
      spiral.push_back(OnHalfSphere(3, spiral.size(), 60));
    }
    EXPECT_LT(meanGap(chosen), 1.07 * meanGap(spiral)) << plan.text;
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
    const OrientedPlan plan = Planned(settings);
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
    return Planned(settings).scales[0].channels[0].translation;
  };
  EXPECT_TRUE(translation(5, 0.2));
  EXPECT_TRUE(translation(3, 1e-3));
  EXPECT_TRUE(translation(2.2, 0.01).value().decimated);
  EXPECT_FALSE(translation(0.4, 0.01));
}

/** The error in percent of the paper's own scheme, with shifts by a spline of this degree. */
double
PapersError(double across, double along, double curvature, double angle, unsigned degree)
{
  const Space       space = Upright({ 1, 1 });
  const Detector    detector{ Structure::Edge, 2, across, along, { std::cos(angle), std::sin(angle) }, curvature };
  const ShiftScheme scheme{ degree };
  ScalePlan         plan{ { space, detector.Width(), 1e-5, Filled(1), Filled(1), scheme.Blur() },
                          { { detector, false, TranslateBySplines(detector, space, scheme) } } };
  plan.PlanImages({ SampleType::Double, SampleType::Double, Filled(1), BorderRule::Zero });

  const Kernel             truth = detector.Sampled(space, 1e-5);
  const Stored             impulse({ Box{}, Constant(1) }, SampleType::Double);
  const Source             source{ impulse.GetView(), {}, { BorderRule::Zero } };
  Scratch<double>          memory(0);
  ChannelEvaluator<double> evaluator(plan, source, memory);
  Brick<double>            response;
  SerialWorkers            workers(1);
  evaluator.Start(truth.window);
  evaluator.Evaluate(plan.channels[0], truth.window, response, workers);
  const Array mirrored(truth.window, [&](const Index & offset, Coordinate) { return *response.At(Index{} - offset); });
  return 100 * RootMeanSquareError(truth, { truth.window, mirrored.values });
}

TEST(Translation, HasThePapersNumbersOfComponents)
{
  for (const auto & [along, count] : { std::pair{ 3.0, 13U }, { 10.0, 39U } })
  {
    const Detector detector{ Structure::Edge, 2, 1, along, {} };
    EXPECT_EQ(CopiesOf(detector, { 1 }, Comb().LongestStep(detector.Width(), along), Comb().reach).size(), count);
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
  for (const auto & [degree, percent] : { std::pair{ 0U, 15.0 }, { 2U, 0.51 }, { 3U, 0.45 } })
  {
    double worst = 0;
    for (int step = 0; step <= 45; ++step)
    {
      worst = std::max(worst, PapersError(2.2, 22, 0, step * Pi / 180, degree));
    }
    EXPECT_NEAR(worst, percent, 0.12 * percent) << degree;
  }
}
} // namespace
} // namespace reference
