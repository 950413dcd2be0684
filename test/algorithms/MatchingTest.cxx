#include "algorithms/Harness.h"
#include "Matching/Matching.h"
#include "reference/Matching.h"

namespace reference
{
namespace
{
FASTFILTERING_TEST_ON_EVERY_TARGET(Matching);

/** Whole numbers: waves and noise on an offset, with a flat part, and at times a spike or a NaN. */
Array
Scene(Dice & dice, const Box & box, unsigned seed)
{
  const auto offset = static_cast<double>(dice(0, 1) * 60000);
  const auto waves = static_cast<double>(dice(0, 2) * 30);
  const auto noise = static_cast<double>(dice(0, 2) * dice(0, 7));
  const Box  flat = dice.PartOf(box);
  Array      scene(box, [&](const Index & p, Coordinate) {
    const double phase = 0.11 * static_cast<double>(p[0]) + 0.17 * static_cast<double>(p[1] + p[2]);
    return offset + (flat.Holds(p) ? 3 : std::round(waves * std::sin(phase)) + Noise(0, noise, seed)(p, 0));
  });
  scene(dice.PartOf(box).start) = std::array{ offset, offset, 1e6, 0x1p100, std::nan(""), HUGE_VAL }.at(dice(0, 5));
  return scene;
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
  const Stored              stored(image, type);
  SerialWorkers             workers(9);
  const std::vector<Match>  found = FindPattern(search, { stored.GetView(), image.box, {} }, workers).matches;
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
    Box         cut = dice.PartOf(image.box);
    while (Volume(cut.size) > 700)
    {
      cut = dice.PartOf(cut);
    }
    const auto  noise = static_cast<double>(dice(0, 1) * dice(0, 20));
    const Array pattern(cut, [&](const Index & p, Coordinate) {
      return (std::abs(image(p)) < 1e5 ? image(p) : 0) + Noise(-noise, noise, 7)(p, 0);
    });
    const int   metric = static_cast<int>(seed % 3);
    const auto  all = Exhaustively(std::cref(image), Erode(image.box, { {}, cut.size }), pattern, metric);

    PatternSearch search{ { static_cast<Metric>(metric), 1, {}, 0, {} }, { { {}, cut.size }, pattern.values } };
    std::fill_n(search.spacing.begin(), dimension, 1);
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
    const Stored  stored(image, SampleType::UInt8);
    SerialWorkers workers(1);
    EXPECT_EQ(FindPattern(search, { stored.GetView(), image.box, {} }, workers).counts.convolved, 12220);
  }
}

TEST(Ranking, TakesFurtherRoundsWhenFewMatchesCrowdOutManyWindows)
{
  const Array         image(MakeBox({ 600, 500 }), [](const Index & p, Coordinate) { return p[0] + p[1]; });
  const Array         pattern(MakeBox({ 2, 2 }), Constant(0));
  const PatternSearch search{ { Metric::SquaredDifference, 50, {}, 400, { 1, 1 } }, { pattern.box, pattern.values } };
  ExpectExhaustive(
    search, image, SampleType::Float, Exhaustively(std::cref(image), Erode(image.box, pattern.box), pattern, 0));
}

TEST_P(Matching, BlocksMoveAsByExhaustiveSearch)
{
  for (unsigned seed = 0, cases = Cases(45); seed < cases; ++seed)
  {
    SCOPED_TRACE(seed);
    Dice        dice(seed);
    const auto  dimension = static_cast<unsigned>(dice(1, 3));
    const Array moving =
      Scene(dice, dice.AnyBox(dimension, 900), seed).Mapped([](double value) { return value == 0x1p100 ? 0 : value; });
    const Array fixed(moving.box, [&, extended = Replicated(moving)](const Index & p, Coordinate) {
      return extended(p + Radius(dimension, 1), 0) + Noise(0, seed % 2, 3)(p, 0);
    });
    BlockSearch search{ { static_cast<Metric>(seed % 3), dimension, Filled(1), Filled(1), {} }, moving.box, {} };
    for (unsigned axis = 0; axis < dimension; ++axis)
    {
      search.size[axis] = dice(1, 9);
      search.stride[axis] = dice(4, 9);
      search.radius[axis] = dice(0, axis == 0 ? 9 : 2);
      search.steps.at(axis).at(axis) = 1;
    }
    const Box     blocks = search.Blocks().region;
    const Stored  fixedPixels(fixed, SampleType::Float);
    const Stored  movingPixels(moving, SampleType::Float);
    const Stored  displacements(Array(blocks, Constant(99), dimension), SampleType::Double);
    const Stored  scores(Array(blocks, Constant(99)), SampleType::Double);
    SerialWorkers workers(1);
    MatchBlocks(search,
                { fixedPixels.GetView(), fixed.box, {} },
                { movingPixels.GetView(), fixed.box, {} },
                {},
                displacements.GetView(),
                scores.GetView(),
                workers);
    const auto best = [&, from = Replicated(fixed), to = Replicated(moving)](const Index & block) {
      const Array pixels(search.Pixels({ block }), from);
      return std::isfinite(pixels.Norm())
               ? BestOffset(to, pixels, search.radius, static_cast<int>(search.metric), [](unsigned) { return 1; })
               : Scored{ {}, NAN };
    };
    EXPECT_TRUE(
      Agree(displacements.ToArray(),
            { blocks, [&](const Index & block, Coordinate axis) { return best(block).window[axis]; }, dimension }));
    EXPECT_TRUE(
      Agree(scores.ToArray(),
            { blocks, [&](const Index & block, Coordinate) { return ScoreOf(best(block).cost, search.metric); } },
            1e-3));
  }
}

TEST_P(Matching, BoundsRejectMostWindowsOfBlocksAtAnyMagnitude)
{
  for (const double gain : { 1.0, 1e-39 })
  {
    const auto texture = [=](const Index & at) {
      return gain * (100 + 40 * std::sin(0.3 * at[0]) + 40 * std::cos(0.4 * at[1]));
    };
    const Box         box = MakeBox({ 64, 64 });
    const Stored      fixed({ box, [&](const Index & at, Coordinate) { return texture(at); } }, SampleType::Float);
    const Stored      moving({ box, [&](const Index & at, Coordinate) { return 1.01 * texture(at - Index{ 1 }); } },
                             SampleType::Float);
    const Index       size = MakeBox({ 8, 8 }).size;
    const BlockSearch search{ { Metric::SquaredDifference, 2, size, size, { 4, 4 } }, box, { { { 1, 0 }, { 0, 1 } } } };
    const Stored      displacements({ search.Blocks().region, Constant(0), 2 }, SampleType::Double);
    const Stored      scores({ search.Blocks().region, Constant(0) }, SampleType::Double);
    SerialWorkers     workers(1);
    EXPECT_LT(MatchBlocks(search,
                          { fixed.GetView(), box, {} },
                          { moving.GetView(), box, {} },
                          {},
                          displacements.GetView(),
                          scores.GetView(),
                          workers),
              64 * 81 / 2);
  }
}
} // namespace
} // namespace reference
