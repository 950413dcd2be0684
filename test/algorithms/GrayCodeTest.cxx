#include "algorithms/Harness.h"
#include "GrayCode/Bank.h"
#include "GrayCode/Projection.h"
#include "GrayCode/Traversals.h"
#include "Stencil/StencilOperator.h"

#include <bitset>
#include <set>

namespace reference
{
namespace
{
FASTFILTERING_TEST_ON_EVERY_TARGET(Bank);

Family
Walsh(const std::vector<Coordinate> & size)
{
  return Family(FamilySettings{ { static_cast<unsigned>(size.size()), MakeBox(size).size } });
}

/** Def. 3.1, word for word. */
Array
Doubled(const Family & family, std::size_t number)
{
  const Kernel seed = family.Seed(number >> family.levels.size());
  Array        kernel(seed.window, seed.weights);
  for (std::size_t level = 0; level < family.levels.size(); ++level)
  {
    const auto [axis, delta, alpha] = family.levels[level];
    const double sign = (number >> level) % 2 == 1 ? -alpha : alpha;
    kernel =
      Array(kernel.box.With(axis, { 0, 2 * delta - 1 }), [&, along = axis, half = delta](Index position, Coordinate) {
        const bool second = position[along] >= half;
        position[along] %= half;
        return (second ? sign : 1) * kernel(position);
      });
  }
  return kernel;
}

Family
AnyFamily(Dice & dice, unsigned dimension)
{
  FamilySettings settings{ { dimension, Filled(1) } };
  Box            seed;
  const bool     oneSeed = dice(0, 3) == 0;
  for (unsigned axis = 0; axis < dimension; ++axis)
  {
    const Coordinate kind = dice(0, 3);
    seed.size[axis] = kind < 2 ? 1 : 3;
    settings.size[axis] = seed.size[axis] << dice(0, dimension == 1 ? 7 : 4 - static_cast<Coordinate>(dimension));
    settings.alphas.at(axis) = { dice(0, 5) == 0 ? -2 : 1 };
    if (kind >= 2 && !oneSeed)
    {
      settings.seeds.at(axis) = { { 1, 2, 1 }, { 1, 0, -1 }, { 1, -1, 1 } };
      settings.seeds.at(axis).resize(dice(1, 3));
    }
  }
  if (oneSeed)
  {
    settings.seed = Kernel{ seed, Array(seed, Noise(1, 3)).values };
  }
  return Family(settings);
}

TEST_P(Bank, BothTraversalsEqualTheConvolutions)
{
  for (unsigned seed = 0, cases = Cases(120); seed < cases; ++seed)
  {
    SCOPED_TRACE(seed);
    Dice         dice(seed);
    const auto   dimension = static_cast<unsigned>(dice(1, 3));
    const Family family = AnyFamily(dice, dimension);
    const Array  priorities(MakeBox({ static_cast<Coordinate>(family.Count()) }), Noise(0, 99, seed));
    const auto   count = std::min<std::size_t>(family.Count(), dice(1, 40));
    const auto   kernels = seed % 2 == 0 ? GreedyOrdering(family, priorities.values, count)
                                         : OptimalOrdering(family, priorities.values, count);
    ASSERT_EQ(std::set(kernels.begin(), kernels.end()).size(), count);
    const Array input(dice.AnyBox(dimension, 300), Noise(0, 255, seed));
    const Box   part = dice.PartOf(input.box);
    for (const SampleType type : { SampleType::UInt8, SampleType::Double })
    {
      const Stored  stored(input, type);
      const Stored  output(Array(part, Constant(1), static_cast<Coordinate>(count)), SampleType::Double);
      SerialWorkers workers(5);
      PlanBank(family, kernels, { type, SampleType::Double, input.box.size })
        ->Run({ { stored.GetView(), input.box, {} } }, { output.GetView() }, workers);
      const Array result = output.ToArray();
      for (std::size_t i = 0; i < count; ++i)
      {
        const Array kernel = Doubled(family, kernels[i]);
        ASSERT_EQ(family.Weights(kernels[i]).weights, kernel.values);
        ASSERT_TRUE(Agree({ part, [&](const Index & position, Coordinate) { return result(position, i); } },
                          Convolve(Replicated(input), kernel, part)));
      }
    }
  }
}

TEST(Orderings, SequencyCountsTheChangesOfSign)
{
  const Family family = Walsh({ 8 });
  EXPECT_EQ(SequencyOrdering(family), (Ordering{ 0, 4, 6, 2, 3, 7, 5, 1 }));
  for (const Family & other : { Walsh({ 32, 32 }), Walsh({ 8, 2 }), Walsh({ 4, 8, 4 }) })
  {
    const Ordering ordering = SequencyOrdering(other);
    EXPECT_EQ(std::set(ordering.begin(), ordering.end()).size(), other.Count());
    for (std::size_t i = 1; i < ordering.size(); ++i)
    {
      ASSERT_EQ(std::bitset<64>(ordering[i] ^ ordering[i - 1]).count(), 1U);
    }
  }
}

TEST(Orderings, TheSnakeCostsWhatThePaperSays)
{
  const Family family = Walsh({ 32, 32 });
  for (const auto & [count, tree, recurrence] :
       { std::tuple{ 10, 29, 28 }, { 50, 113, 108 }, { 256, 512, 520 }, { 1024, 2046, 2056 } })
  {
    Ordering kernels = SequencyOrdering(family);
    kernels.resize(count);

    EXPECT_NEAR(
      TreeTraversal<float>::CountNodes(family, kernels), tree, 1); // The order of two levels of one length is free.
    EXPECT_EQ(Recurrence::CountAdditions(family, kernels), static_cast<std::size_t>(recurrence));
  }
}

/** Calls `visit` with every walk of so many kernels that goes on from `walk`. */
void
ForEachWalk(Ordering                                      walk,
            std::size_t                                   bits,
            std::size_t                                   length,
            bool                                          revisits,
            const std::function<void(const Ordering &)> & visit)
{
  if (walk.size() == length)
  {
    visit(walk);
    return;
  }
  for (std::size_t bit = 0; bit < bits; ++bit)
  {
    const std::size_t next = walk.back() ^ (std::size_t{ 1 } << bit);
    if (revisits || std::count(walk.begin(), walk.end(), next) == 0)
    {
      walk.push_back(next);
      ForEachWalk(walk, bits, length, revisits, visit);
      walk.pop_back();
    }
  }
}

TEST(Orderings, TheNumberOfGraySequences)
{
  for (const auto & [size, sequences] : { std::pair{ 2, 2U }, { 4, 8U }, { 8, 144U }, { 16, 91392U } })
  {
    const Family family = Walsh({ size });
    std::size_t  fromOne = 0;
    ForEachWalk({ 0 }, family.levels.size(), family.Count(), false, [&](const Ordering &) { ++fromOne; });
    EXPECT_EQ(fromOne * family.Count(), sequences);
  }
}

TEST(Orderings, OptimalCollectsAsMuchAsTheBestWalk)
{
  const Family family = Walsh({ 4, 4 });
  for (unsigned seed = 0, cases = Cases(10); seed < cases; ++seed)
  {
    const Array priorities(MakeBox({ 16 }), Noise(1, 1000, seed));
    const auto  collected = [&](const Ordering & walk) {
      double sum = 0;
      for (const std::size_t kernel : std::set(walk.begin(), walk.end()))
      {
        sum += priorities.values[kernel];
      }
      return sum;
    };
    Ordering best;
    for (std::size_t start = 0; start < family.Count(); ++start)
    {
      ForEachWalk(
        { start }, 4, 6, true, [&](const Ordering & walk) { best = collected(walk) > collected(best) ? walk : best; });
    }
    Ordering found = OptimalOrdering(family, priorities.values, 6);
    found.resize(std::set(best.begin(), best.end()).size());
    EXPECT_EQ(collected(found), collected(best));
  }
}

TEST(Projection, ItsTreeIsItsKernel)
{
  const Kernel     kernel = ToKernel({ MakeBox({ 6, 5, 3 }), Noise(-5, 9) });
  const Projection projection(kernel);
  const Array      input(MakeBox({ 20, 9, 7 }), Noise(0, 99));
  const Workload   workload{ SampleType::Double, SampleType::Double, input.box.size };
  const Kernel     approximation = projection.Approximation(9);
  const Array      expected(input.box, [&, image = Replicated(input)](const Index & position, Coordinate) {
    double sum = 0;
    approximation.ForEachTap([&](const Index & offset, double weight) { sum += weight * image(position + offset, 0); });
    return sum;
  });
  EXPECT_TRUE(
    Agree(RunPlan(*PlanStencil(projection.ToGraph(9), workload, { workload, 1, false }), workload, input, input.box),
          expected,
          1e-9));
}
} // namespace
} // namespace reference
