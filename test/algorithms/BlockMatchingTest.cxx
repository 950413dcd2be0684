#include "algorithms/Harness.h"
#include "Matching/Matching.h"
#include "reference/Matching.h"
#include "reference/Scenes.h"

namespace reference
{
namespace
{
FASTFILTERING_TEST_ON_EVERY_TARGET(BlockMatching);

BlockSearch
SearchOf(const Box & domain, unsigned dimension, int metric, Coordinate size, Coordinate radius)
{
  const Index lengths = Filled(1) + Radius(dimension, size - 1);
  BlockSearch search{ { static_cast<Metric>(metric), dimension, lengths, lengths, Radius(dimension, radius) },
                      domain,
                      {} };
  for (unsigned axis = 0; axis < dimension; ++axis)
  {
    search.steps.at(axis).at(axis) = 1;
  }
  return search;
}

struct Motion
{
  Array       displacements;
  Array       scores;
  BlockCounts counts;
};

Motion
Matched(const BlockSearch & search, const Array & fixed, const Array & moving, SampleType type = SampleType::Float)
{
  const Box     blocks = search.Blocks().region;
  const Stored  fixedPixels(fixed, type);
  const Stored  movingPixels(moving, type);
  const Stored  displacements(Array(blocks, Constant(99), search.dimension), SampleType::Double);
  const Stored  scores(Array(blocks, Constant(99)), SampleType::Double);
  SerialWorkers workers(3);
  const auto    counts = MatchBlocks(search,
                                     { fixedPixels.GetView(), fixed.box, {} },
                                     { movingPixels.GetView(), fixed.box, {} },
                                     {},
                                     displacements.GetView(),
                                     scores.GetView(),
                                     workers);
  return { displacements.ToArray(), scores.ToArray(), counts };
}

BlockCounts
ExpectExhaustive(const BlockSearch & search, const Array & fixed, const Array & moving, SampleType type)
{
  const Motion motion = Matched(search, fixed, moving, type);
  Motion       expected = motion;
  const Field  from = Replicated(fixed);
  const Field  to = Replicated(moving);
  ForEachPosition(motion.scores.box, 0, [&](const Index & block) {
    const Array  pixels(search.Pixels({ block }), from);
    const Scored best =
      std::isfinite(pixels.Norm())
        ? BestOffset(to, pixels, search.radius, static_cast<int>(search.metric), [](unsigned) { return 1; })
        : Scored{ {}, NAN };
    expected.scores(block) = ScoreOf(best.cost, search.metric);
    for (unsigned axis = 0; axis < search.dimension; ++axis)
    {
      expected.displacements(block, axis) = static_cast<double>(best.window[axis]);
    }
  });
  EXPECT_TRUE(Agree(motion.displacements, expected.displacements));
  EXPECT_TRUE(Agree(motion.scores, expected.scores, 1e-3));
  return motion.counts;
}

TEST_P(BlockMatching, BlocksMoveAsByExhaustiveSearch)
{
  for (unsigned seed = 0, cases = Cases(90); seed < cases; ++seed)
  {
    SCOPED_TRACE(seed);
    Dice        dice(seed);
    const auto  dimension = static_cast<unsigned>(dice(1, 3));
    const Array moving =
      Scene(dice, dice.AnyBox(dimension, 900), seed).Mapped([](double value) { return value == 0x1p100 ? 0 : value; });
    const auto  gain = static_cast<double>(1 + dice(0, 1) * dice(0, 3));
    const Array fixed(moving.box, [&, extended = Replicated(moving)](const Index & p, Coordinate) {
      return gain * extended(p + Radius(dimension, 1), 0) + Noise(0, seed % 2, 3)(p, 0);
    });
    BlockSearch search = SearchOf(moving.box, dimension, static_cast<int>(seed % 3), 1, 0);
    for (unsigned axis = 0; axis < dimension; ++axis)
    {
      search.stride[axis] = dice(dimension, 9);
      search.size[axis] = dice(0, 1) == 0 ? dice(1, 9) : search.stride[axis] * dice(1, 12 / search.stride[axis]);
      search.radius[axis] = dice(0, axis == 0 ? 9 : 2);
    }
    ExpectExhaustive(search, fixed, moving, seed % 4 == 0 ? SampleType::Double : SampleType::Float);
  }
}

TEST_P(BlockMatching, LargeBlocksAreSoughtAsPatterns)
{
  const Array moving(MakeBox({ 80, 40 }),
                     [](const Index & p, Coordinate) { return p[0] > 30 ? 7 : std::round(Waves(p[0], p[1])); });
  const Array fixed(moving.box, [to = Replicated(moving)](const Index & p, Coordinate) {
    return to(p + Index{ 5, -3 }, 0) + Noise(0, 1)(p, 0);
  });
  for (int metric = 0; metric < 3; ++metric)
  {
    EXPECT_FALSE(
      ExpectExhaustive(SearchOf(moving.box, 2, metric, 40, 20), fixed, moving, SampleType::Float).sharedDifferences);
  }
}

TEST_P(BlockMatching, FewWindowsNeedExactCostsAtAnyMagnitude)
{
  for (const double gain : { 1.0, 1e-39, 1e30 })
  {
    const Array fixed(MakeBox({ 64, 64 }), [=](const Index & p, Coordinate) { return gain * Waves(p[0], p[1]); });
    const Array moving(
      fixed.box, [=](const Index & p, Coordinate) { return p[1] > 30 ? 0 : 1.01 * gain * Waves(p[0] - 1, p[1]); });
    for (int metric = 0; metric < 3; ++metric)
    {
      const BlockCounts counts = Matched(SearchOf(fixed.box, 2, metric, 8, 4), fixed, moving).counts;
      EXPECT_TRUE(counts.sharedDifferences);
      EXPECT_LT(counts.exact, 64 * 4) << gain << ' ' << metric;
    }
  }
}

/** The displacements of the blocks that are not at the border, when a texture has moved. */
Array
InnerMotion(unsigned                                              dimension,
            int                                                   metric,
            const std::function<double(double, double, double)> & texture,
            const Grid::Point &                                   shift,
            double                                                noise)
{
  const Box   box{ {}, Filled(1) + Radius(dimension, dimension == 2 ? 63 : 31) };
  const Array fixed(
    box, [&](const Index & p, Coordinate) { return texture(p[0], p[1], p[2]) + noise * Noise(-1, 1, 1)(p, 0); });
  const Array moving(box, [&](const Index & p, Coordinate) {
    return texture(p[0] - shift[0], p[1] - shift[1], p[2] - shift[2]) + noise * Noise(-1, 1, 2)(p, 0);
  });
  BlockSearch search = SearchOf(box, dimension, metric, 8, 2);
  search.isSubpixel = true;
  const Array all = Matched(search, fixed, moving).displacements;
  return all.Cropped(Pad(all.box, Radius(dimension, -1)));
}

TEST_P(BlockMatching, FindsShiftsBetweenThePixels)
{
  for (int trial = 0; trial < 18; ++trial)
  {
    SCOPED_TRACE(trial);
    const unsigned    dimension = 2 + trial % 2;
    const Grid::Point shift{ 0.11 * trial - 1, 1.5 - 0.07 * trial, dimension == 3 ? 0.4 : 0 };
    const Array       found = InnerMotion(dimension, trial % 3, Waves, shift, 0.5);
    double            squares = 0;
    for (std::size_t i = 0; i < found.values.size(); ++i)
    {
      squares += std::pow(found.values[i] - shift.at(i % dimension), 2);
    }
    EXPECT_LT(std::sqrt(squares / Samples(found.box)), 0.1);
  }
}

TEST_P(BlockMatching, RefiningDoesNoHarm)
{
  const auto expectAll = [](const Array & found, double x, double y, double tolerance) {
    EXPECT_TRUE(
      Agree(found, { found.box, [=](const Index &, Coordinate axis) { return axis == 0 ? x : y; }, 2 }, tolerance));
  };
  for (int metric = 0; metric < 3; ++metric)
  {
    SCOPED_TRACE(metric);
    expectAll(InnerMotion(2, metric, Waves, { 1, -2 }, 0), 1, -2, 1e-9);
    expectAll(InnerMotion(2, metric, [](double, double, double) { return 0.1; }, { 0.5, 0.5 }, 0), 0, 0, 0);
    expectAll(InnerMotion(
                2, metric, [](double x, double, double) { return std::sin(0.6 * x); }, { 0.3, 0.5 }, 0),
              0.3,
              0,
              0.02);

    // Beyond the radius, a block stays at its edge.
    const Array beyond = InnerMotion(
      2, metric, [](double x, double y, double) { return std::sin(0.6 * x) + std::sin(0.7 * y); }, { 2.4, 0.3 }, 0);
    expectAll(beyond, 2, 0.3, 0.2);
    EXPECT_EQ(beyond.Peak(), 2);
  }
}
} // namespace
} // namespace reference
