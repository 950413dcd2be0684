#include "algorithms/Harness.h"
#include "Matching/Matching.h"
#include "reference/Matching.h"
#include "reference/Scenes.h"

namespace reference
{
namespace
{
FASTFILTERING_TEST_ON_EVERY_TARGET(Matching);

PatternSearch
SearchFor(const Array & pattern, int metric, unsigned dimension)
{
  PatternSearch search{ { static_cast<Metric>(metric), 1, {}, 0, {} }, { { {}, pattern.box.size }, pattern.values } };
  std::fill_n(search.spacing.begin(), dimension, 1);
  search.mask = pattern.Mapped([](double value) { return std::isnan(value) ? 0 : 1; }).values;
  return search;
}

FoundMatches
Find(const PatternSearch & search, const Array & image, SampleType type = SampleType::Float)
{
  const Stored  stored(image, type);
  SerialWorkers workers(9);
  return FindPattern(search, { stored.GetView(), image.box, {} }, workers);
}

/** The best windows that keep their distance, one by one. */
std::vector<Scored>
Picked(const std::vector<Scored> & all, const PatternSearch & search)
{
  std::vector<Scored> picked;
  for (const Scored & one : all)
  {
    const auto tooClose = [&](const Scored & other) {
      return std::sqrt(static_cast<double>(Dot(one.window - other.window, one.window - other.window))) <
             search.separation;
    };
    if (picked.size() == (search.count > 0 ? search.count : all.size()) ||
        (search.threshold && one.cost > ScoreOf(*search.threshold, search.metric)))
    {
      break;
    }
    if (search.separation == 0 || std::none_of(picked.begin(), picked.end(), tooClose))
    {
      picked.push_back(one);
    }
  }
  return picked;
}

void
ExpectExhaustive(const PatternSearch & search, const Array & image, SampleType type, const std::vector<Scored> & all)
{
  const std::vector<Scored> expected = Picked(all, search);
  const std::vector<Match>  found = Find(search, image, type).matches;
  const Array               pattern(search.pattern.window, search.pattern.weights);
  ASSERT_EQ(found.size(), expected.size());
  for (std::size_t i = 0; i < found.size(); ++i)
  {
    // Beside a huge spike, sums round, and so costs that are nearly equal may swap.
    const double size = std::abs(expected[i].cost);
    ASSERT_NEAR(found[i].cost, expected[i].cost, 1e-9 * size + 1e-14) << i;
    if (found[i].window != expected[i].window)
    {
      ASSERT_GT(image.Cropped({ found[i].window, pattern.box.size }).Peak() +
                  image.Cropped({ expected[i].window, pattern.box.size }).Peak(),
                1e20)
        << i;
      return;
    }
  }
}

TEST_P(Matching, PatternsAreFoundAsByExhaustiveSearch)
{
  for (unsigned seed = 0, cases = Cases(240); seed < cases; ++seed)
  {
    SCOPED_TRACE(seed);
    Dice        dice(seed);
    const auto  dimension = static_cast<unsigned>(dice(1, 3));
    const Array image = Scene(dice, Pad(dice.AnyBox(dimension, 2500), Radius(dimension, 6 / dimension)), seed);
    const Array pattern = CutPattern(dice, image, 700);
    const int   metric = static_cast<int>(seed % 3);
    const auto  all = Exhaustively(std::cref(image), Erode(image.box, { {}, pattern.box.size }), pattern, metric);

    PatternSearch search = SearchFor(pattern, metric, dimension);
    ExpectExhaustive(search, image, SampleType::Float, all);
    search.count = dice(0, 9);
    search.separation = static_cast<double>(dice(0, 1) * dice(1, 12));
    if (search.count == 0 && !all.empty())
    {
      search.threshold = ScoreOf(all[dice(0, std::min<Coordinate>(all.size() - 1, 200))].cost, search.metric);
    }
    ExpectExhaustive(search, image, seed % 2 == 0 ? SampleType::Float : SampleType::Double, all);
  }
}

TEST_P(Matching, FallsBackToConvolutionOnNoise)
{
  const Array image(MakeBox({ 150, 110 }), Noise(0, 255));
  const Array pattern(MakeBox({ 21, 17 }), Noise(0, 255, 1));
  for (int metric = 0; metric < 3; ++metric)
  {
    const PatternSearch search{ { static_cast<Metric>(metric), 3, {}, 0, { 1, 1 } }, { pattern.box, pattern.values } };
    ExpectExhaustive(
      search, image, SampleType::UInt8, Exhaustively(std::cref(image), Erode(image.box, pattern.box), pattern, metric));
    EXPECT_EQ(Find(search, image, SampleType::UInt8).counts.scored, 12220);
  }
}

TEST_P(Matching, ProjectionsRejectMostWindowsAndNoMatch)
{
  const unsigned cases = Cases(18);
  unsigned       scoredInBulk = 0; // cases with a tile for which that is cheaper
  for (unsigned seed = 0; seed < cases; ++seed)
  {
    SCOPED_TRACE(seed);
    Dice          dice(seed);
    const auto    dimension = 2 + seed / 3 % 2;
    const double  gain = std::array{ 1.0, 0x1p-100, 0x1p60 }.at(seed / 6 % 3);
    const double  background = std::array{ 0.0, -0x1p127, std::nan("") }.at(dice(0, 2));
    const Box     box = dimension == 2 ? MakeBox({ 131, 90 }, { -7, 3 }) : MakeBox({ 41, 24, 21 });
    const Array   image(box, [&](const Index & p, Coordinate) {
      return p[0] > box.End(0) - 9 ? background : gain * std::round(Waves(p[0] / 2.0, p[1] / 2.0, p[2] / 2.0));
    });
    const Box     cut = dimension == 2 ? MakeBox({ dice(12, 19), 17 }, { dice(-7, 50), dice(3, 60) })
                                       : MakeBox({ 9, dice(8, 11), 8 }, { dice(0, 20), dice(0, 9), dice(0, 9) });
    const Array   pattern(cut, [&](const Index & p, Coordinate) {
      return seed % 2 == 0 && p[0] + p[1] < cut.start[0] + cut.start[1] + 3 ? NAN : image(p) + gain * Noise(0, 1)(p, 0);
    });
    const int     metric = static_cast<int>(seed % 3);
    const auto    all = Exhaustively(std::cref(image), Erode(box, { {}, cut.size }), pattern, metric);
    PatternSearch search = SearchFor(pattern, metric, dimension);
    search.threshold = ScoreOf(all.at(4).cost, search.metric);
    search.count = 0;
    const FoundMatches found = Find(search, image);
    ASSERT_GE(found.matches.size(), 5);
    for (std::size_t i = 0; i < 5; ++i)
    {
      EXPECT_EQ(found.matches[i].window, all[i].window);
    }
    search.count = 1;
    scoredInBulk += Find(search, image).counts.rejected > 0.9 * Samples(Erode(box, { {}, cut.size })) ? 0 : 1;
  }
  EXPECT_LE(scoredInBulk, cases / 50);
}

TEST_P(Matching, ManySeparatedMatchesNeedFewExactCosts)
{
  const Array image(MakeBox({ 700, 230 }),
                    [](const Index & p, Coordinate) { return p[0] > 400 ? 90 : std::round(Waves(p[0], p[1])); });
  const Array pattern(MakeBox({ 3, 4 }), Noise(80, 100));
  for (int metric = 0; metric < 3; ++metric)
  {
    const auto    all = Exhaustively(std::cref(image), Erode(image.box, pattern.box), pattern, metric);
    PatternSearch search = SearchFor(pattern, metric, 2);
    for (const auto & [count, separation] : { std::pair(300, 25.0), { 2, 30 }, { 50, 400 } })
    {
      search.count = count;
      search.separation = separation;
      ExpectExhaustive(search, image, SampleType::Float, all);
      EXPECT_LT(Find(search, image).counts.exact, 2000);
    }
  }
}

TEST_P(Matching, TiesOfPerfectMatchesAndFlatWindowsNeedFewExactCosts)
{
  const Array ramp(MakeBox({ 600, 500 }), [](const Index & p, Coordinate) { return p[0] + p[1]; });
  for (const Array & image : { ramp, Array(ramp.box, Constant(7)) })
  {
    for (int metric = 1; metric < 3; ++metric)
    {
      const FoundMatches found = Find(SearchFor(ramp.Cropped(MakeBox({ 12, 12 })), metric, 2), image);
      EXPECT_EQ(found.matches.at(0).window, Index{});
      EXPECT_LT(found.counts.exact, 100);
    }
  }
}

TEST_P(Matching, ExactCopiesWithFlatCellsAreAllFound)
{
  const Array image(MakeBox({ 150, 100 }),
                    [](const Index & p, Coordinate) { return p[0] % 25 > 14 && p[1] % 25 > 14 ? 0 : 255; });
  const Array pattern = image.Cropped(MakeBox({ 12, 12 }, { 14, 14 }));
  for (int metric = 0; metric < 3; ++metric)
  {
    PatternSearch search = SearchFor(pattern, metric, 2);
    search.count = 0;
    search.threshold = ScoreOf(LeastCost(search.metric), search.metric);
    EXPECT_EQ(Find(search, image, SampleType::UInt8).matches.size(), 15);
  }
}

TEST_P(Matching, DoubleOrdersTheWindowsThatFloatCannot)
{
  const auto ramp = [](unsigned seed) {
    return [=](const Index & p, Coordinate) { return 64 * p[0] + Noise(0, 3, seed)(p, 0); };
  };
  const Array   image(MakeBox({ 200, 120 }), ramp(1));
  const Array   pattern(MakeBox({ 16, 16 }), ramp(2));
  PatternSearch search = SearchFor(pattern, 1, 2);
  const auto    all = Exhaustively(std::cref(image), Erode(image.box, pattern.box), pattern, 1);
  for (search.count = 1, search.separation = 9; search.count < 3; ++search.count)
  {
    ExpectExhaustive(search, image, SampleType::Float, all);
    EXPECT_LT(Find(search, image).counts.exact, 200);
  }
}

/** Scenes that are hard on a transform: faint on an offset, beside huge values, or fading over many decades. */
Array
HardScene(Dice & dice, const Box & box, unsigned seed)
{
  const Array      scene = Scene(dice, box, seed);
  const Box        part = dice.PartOf(box);
  const Coordinate kind = dice(0, 5);
  return AsPixels({ box,
                    [&](const Index & p, Coordinate) {
                      const auto   square = static_cast<double>(Dot(p - part.start, p - part.start));
                      const double fraction = Noise(0, 999, seed)(p, 0) / 1000;
                      return std::array{ scene(p),
                                         scene(p) + fraction / 20,
                                         part.Holds(p) ? -3.4e38 : scene(p) + fraction,
                                         1e3 * std::exp(-square / 20),
                                         part.Holds(p) ? 1e4 * fraction : 1e-3 * fraction,
                                         (p[0] + p[1]) % 2 * 1e3 + 1e-2 * fraction }
                        .at(kind);
                    } },
                  SampleType::Float);
}

/** Returns the least cost. */
double
ExpectScores(const Array & scores, SampleType type, const Array & image, const Array & pattern, int metric)
{
  const double spread = CostOf(Constant(0), {}, pattern, 1);
  const double tolerance = type == SampleType::Double ? DoubleScoreTolerance : FloatScoreTolerance;
  double       least = HUGE_VAL;
  ForEachPosition(scores.box, 0, [&](const Index & window) {
    const double cost = CostOf(std::cref(image), window, pattern, metric);
    const double error = std::abs(scores(window) - ScoreOf(cost, static_cast<Metric>(metric)));
    const double allowed = tolerance * (metric == 2 ? 1 : cost + spread) + 1e-44;
    const bool   overflows = type == SampleType::Float && cost > 3.4e38 && std::isinf(scores(window));
    const bool   isRight = std::isfinite(cost) ? error <= allowed || overflows : std::isnan(scores(window));
    EXPECT_TRUE(isRight || testing::Test::HasFailure())
      << scores(window) << " at " << IndexText(window, 3) << ", for a cost of " << cost;
    least = std::isfinite(cost) ? std::min(least, cost) : least;
  });
  return least;
}

TEST_P(Matching, ScoresAreWithinTheirTolerance)
{
  for (unsigned seed = 0, cases = Cases(150); seed < cases; ++seed)
  {
    SCOPED_TRACE(seed);
    Dice        dice(seed);
    const auto  dimension = static_cast<unsigned>(dice(1, 3));
    const Array image =
      HardScene(dice, Pad(dice.AnyBox(dimension, 2500), Radius(dimension, 40 / dimension / dimension)), seed);
    const Array pattern = CutPattern(dice, image, 600);
    const int   metric = static_cast<int>(seed % 3);
    const Box   all = Erode(image.box, { {}, pattern.box.size });
    const Box   windows = seed % 5 == 0 ? dice.PartOf(all) : all;
    const auto  type = seed % 4 == 0 ? SampleType::Double : SampleType::Float;

    const PatternSearch search = SearchFor(pattern, metric, dimension);
    const Stored        pixels(image.Cropped(Dilate(windows, search.pattern.window)), type);
    const Stored        stored(Array(windows, Constant(99)), type);
    const Source        source{ pixels.GetView(), image.box, {} };
    SerialWorkers       workers(3);
    const FoundMatches  found = seed % 5 == 0 ? ScoreWindows(search, source, stored.GetView(), workers)
                                              : FindPattern(search, source, workers, stored.GetView());
    const double        least = ExpectScores(stored.ToArray(), type, image, pattern, metric);
    if (seed % 5 != 0 && std::isfinite(least))
    {
      const double scale = metric == 2 ? 1 : CostOf(Constant(0), {}, pattern, 1);
      EXPECT_NEAR(found.matches.at(0).cost, least, 1e-9 * std::abs(least) + 1e-14 * scale);
    }
  }
}

TEST_P(Matching, PointSourcesOnZerosAreScoredWithinTheTolerance)
{
  for (unsigned seed = 0, cases = Cases(60); seed < cases; ++seed)
  {
    SCOPED_TRACE(seed);
    Dice       dice(seed);
    const auto dimension = static_cast<unsigned>(dice(1, 3));
    Array      image(Pad(dice.AnyBox(dimension, 2500), Radius(dimension, 40 / dimension / dimension)), Constant(0));
    for (Coordinate left = dice(1, 36); left > 0; --left)
    {
      image.values[dice(0, Volume(image.box.size) - 1)] =
        std::ldexp(static_cast<double>(dice(1, 999)), static_cast<int>(dice(-12, 12)));
    }
    const Array pattern(Pad({}, Radius(dimension, dice(1, 36 / dimension / dimension))), Noise(0, 255, seed));
    const int   metric = static_cast<int>(seed % 3);
    const auto  type = seed % 4 == 0 ? SampleType::Double : SampleType::Float;
    const Box   windows = Erode(image.box, { {}, pattern.box.size });

    const PatternSearch search = SearchFor(pattern, metric, dimension);
    const Stored        pixels(image, type);
    const Stored        scores(Array(windows, Constant(99)), type);
    SerialWorkers       workers(1);
    ScoreWindows(search, { pixels.GetView(), image.box, {} }, scores.GetView(), workers);
    const double least = ExpectScores(scores.ToArray(), type, image, pattern, metric);
    EXPECT_NEAR(Find(search, image, type).matches.at(0).cost, least, 1e-9 * std::abs(least) + 1e-14);
  }
}

TEST_P(Matching, ProjectionsRejectAsManyWindowsOfAFaintImage)
{
  const auto rejected = [](double gain) {
    const Array image(MakeBox({ 331, 290 }),
                      [=](const Index & p, Coordinate) { return gain * std::round(Waves(p[0] / 2.0, p[1] / 2.0, 0)); });
    return Find(SearchFor(image.Cropped(MakeBox({ 16, 17 }, { 50, 60 })), 0, 2), image, SampleType::Double)
      .counts.rejected;
  };
  EXPECT_GT(rejected(1), 80000);
  EXPECT_GT(rejected(0x1p-140), 80000);
}

TEST_P(Matching, PatternsAreFoundBetweenThePixels)
{
  const auto  texture = [](double x, double y) { return Waves(x, y) + 60 * std::sin(0.003 * (x * x + 1.4 * y * y)); };
  const Array image(MakeBox({ 70, 60 }), [&](const Index & p, Coordinate) { return texture(p[0], p[1]); });
  for (int metric = 0; metric < 3; ++metric)
  {
    const auto errorFor = [&](double x, double y, double noise) {
      const Array   pattern(MakeBox({ 15, 13 }), [&](const Index & p, Coordinate) {
        const double value = texture(x + p[0], y + p[1]) + noise * Noise(-1, 1)(p, 0);
        return p[0] + p[1] < 4 ? NAN : value * (metric == 2 ? 3 : 1) + 50 * metric;
      });
      PatternSearch search = SearchFor(pattern, metric, 2);
      search.isSubpixel = true;
      const FoundMatches found = Find(search, image, SampleType::Double);
      return std::array{ found.matches.at(0).window[0] + found.offsets.at(0)[0] - x,
                         found.matches.at(0).window[1] + found.offsets.at(0)[1] - y };
    };
    for (int i = 0; i < 10; ++i)
    {
      const auto [x, y] = errorFor(20 + 1.1 * i, 30 - 2.3 * i, 1);
      EXPECT_LT(std::hypot(x, y), 0.03) << metric << ' ' << i;
      const auto [wholeX, wholeY] = errorFor(5 * i, 47 - 3 * i, 0);
      EXPECT_LT(std::hypot(wholeX, wholeY), 1e-9) << metric << ' ' << i;
    }
    EXPECT_NEAR(errorFor(0.3, 46.7, 0)[0], 0, 0.03);
    EXPECT_EQ(errorFor(-0.25, 20, 0)[0], 0.25); // No window reaches outside the image.
  }
}
} // namespace
} // namespace reference
