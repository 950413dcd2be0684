#include "algorithms/Harness.h"
#include "reference/Hierarchy.h"
#include "Separable/SeparableTree.h"

namespace reference
{
namespace
{
FASTFILTERING_TEST_ON_EVERY_TARGET(AxisPasses);

/** Kinds 0 to 3 are a correlation, a dilated one, a reduction or an expansion. */
AxisFilter
AnyFilter(Dice & dice, Coordinate kind, Coordinate ratio)
{
  std::vector<double> weights(dice(ratio, 3 * ratio + 4));
  for (double & weight : weights)
  {
    weight = static_cast<double>(dice(1, 9));
  }
  // Expansions must keep a constant, or else no border could stand for all beyond it.
  std::vector<double> sums(ratio);
  for (std::size_t i = 0; i < weights.size(); ++i)
  {
    sums[i % ratio] += weights[i] * static_cast<double>(ratio);
  }
  for (std::size_t i = 0; i < weights.size(); ++i)
  {
    weights[i] /= sums[i % ratio];
  }
  const AxisFilter filter = AxisFilter::Correlation(dice(-8, 2), weights, ratio, kind == 1 ? dice(2, 7) : 1);
  return kind == 3 ? Transpose(filter) : filter;
}

Field
Filtered(const Field & field, unsigned axis, const AxisFilter & filter)
{
  return Summed(field, [=](Index position) {
    const Coordinate          n = position[axis] - filter.origin;
    const AxisFilter::Phase & phase = filter.phases[Modulo(n, filter.Period())];
    Taps                      taps;
    position[axis] = filter.step * FloorDivide(n, filter.Period()) + phase.first;
    for (const double weight : phase.weights)
    {
      taps.emplace_back(position, weight);
      position[axis] += filter.dilation;
    }
    return taps;
  });
}

TEST_P(AxisPasses, MatchTheReferenceOnRandomCasesAndNoPartChangesABit)
{
  for (unsigned seed = 0, cases = Cases(1000); seed < cases; ++seed)
  {
    SCOPED_TRACE(seed);
    Dice           dice(seed);
    const auto     dimension = static_cast<unsigned>(dice(1, 4));
    const Array    input(dice.AnyBox(dimension, 600), Noise(0, 200, seed), dice(1, 5) / 5 + 1);
    const auto     types = std::array{ SampleType::Float, SampleType::Double, SampleType::UInt8 };
    const Workload workload{ types.at(dice(0, 2)), types.at(dice(0, 1)), input.box.size, EveryBorder.at(seed % 5) };
    std::vector<AxisFilters> branches(dice(1, 3));
    std::vector<Field>       expected(branches.size(), Extended(input, workload.border));
    for (Coordinate pass = dice(0, 4); pass > 0; --pass)
    {
      // Branches resample alike. Some share the filter, some have one of their own, and some skip a last correlation.
      const auto       axis = static_cast<unsigned>(dice(0, dimension - 1));
      const Coordinate kind = dice(0, 3);
      const Coordinate ratio = kind < 2 ? 1 : dice(2, 6);
      AxisFilter       filter = AnyFilter(dice, kind, ratio);
      for (std::size_t branch = 0; branch < branches.size() && (branch == 0 || pass > 1 || kind > 1 || dice.Flip());
           ++branch)
      {
        filter = dice.Flip() ? filter : AnyFilter(dice, kind, ratio);
        branches[branch].at(axis).push_back(filter);
        expected[branch] = Filtered(expected[branch], axis, filter);
      }
    }
    const OperatorPointer tree = SeparableTree(branches, workload);
    const Box             support = SeparableTree(branches, {})->OutputSupports({ input.box })[0];
    Box                   whole = Pad(support, Radius(dimension, dice.OneOf({ 0, 1, 9 })));
    whole = dice.Flip() ? whole : input.box;
    while (Volume(whole.size) > 2000)
    {
      whole = dice.PartOf(whole);
    }
    const Box  part = dice.PartOf(whole);
    const auto results = RunAll(*tree, workload, input, whole);
    const auto parts = RunAll(*tree, workload, input, part, 7);
    for (std::size_t branch = 0; branch < branches.size(); ++branch)
    {
      ASSERT_TRUE(Agree(results[branch],
                        Array(whole, expected[branch], input.components),
                        workload.output == SampleType::Double ? 1e-11 : 1e-3));
      ASSERT_TRUE(Agree(parts[branch], results[branch].Cropped(part)));
    }
  }
}

TEST_P(AxisPasses, LongRowsLongColumnsAndResampledVolumesMatchTheReference)
{
  struct Case
  {
    Index      size;
    unsigned   firstAxis; // Those up to the last are filtered.
    Coordinate kind;
    Coordinate ratio;
  };
  // More rows than are listed at once; rows that are summed in rounds; volumes that many threads take in two steps.
  const std::array cases{ Case{ { 17, 2500 }, 1, 0, 1 }, Case{ { 17, 2500 }, 1, 1, 1 },  Case{ { 17, 2500 }, 1, 2, 3 },
                          Case{ { 17, 800 }, 1, 3, 3 },  Case{ { 530, 300 }, 1, 2, 40 }, Case{ { 34, 9, 8 }, 0, 2, 2 },
                          Case{ { 9, 4, 3 }, 0, 3, 2 } };
  for (unsigned seed = 0; seed < cases.size() * EveryBorder.size(); ++seed)
  {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const auto & [size, firstAxis, kind, ratio] = cases.at(seed % cases.size());
    Box box;
    std::copy_if(size.begin(), size.end(), box.size.begin(), [](Coordinate side) { return side > 0; });
    const Array    input(box, Noise(0, 200, seed));
    const Workload workload{ SampleType::Float, SampleType::Float, box.size, EveryBorder.at(seed / cases.size()) };
    AxisFilters    filters;
    Field          expected = Extended(input, workload.border);
    for (unsigned axis = firstAxis; size[axis] > 0; ++axis)
    {
      filters.at(axis) = { AnyFilter(dice, kind, ratio) };
      expected = Filtered(expected, axis, filters.at(axis)[0]);
    }
    const OperatorPointer tree = SeparableTree({ filters }, workload);
    const Box             whole = SeparableTree({ filters }, {})->OutputSupports({ box })[0];
    const Array           result = RunAll(*tree, workload, input, whole)[0];
    ASSERT_TRUE(Agree(result, Array(whole, expected), 1e-3));
    ASSERT_TRUE(Agree(RunAll(*tree, workload, input, whole, 32)[0], result));
  }
}

TEST(PassOrder, AHessianOfAVolumeTakesFifteenPasses)
{
  std::vector<AxisFilters> branches;
  for (const Index & orders : std::vector<Index>{ { 2 }, { 1, 1 }, { 1, 0, 1 }, { 0, 2 }, { 0, 1, 1 }, { 0, 0, 2 } })
  {
    AxisFilters & filters = branches.emplace_back();
    for (unsigned axis = 0; axis < 3; ++axis)
    {
      filters.at(axis) = { AxisFilter::Centred(SampledGaussian(1, orders[axis], 9), 1) };
    }
  }
  std::vector<std::size_t> nodes;
  for (const PassOrder::AxisPass & pass : PassOrder(branches, BorderRule::Replicate).passes)
  {
    nodes.push_back(pass.nodes.size());
  }
  EXPECT_EQ(nodes, (std::vector<std::size_t>{ 3, 6, 6 }));
}

TEST(AxisFilter, TransposeIsTheAdjoint)
{
  const AxisFilter reduction = AxisFilter::Correlation(-3, { 1, 2, 3, 4, 5, 6, 7 }, 3);
  for (Coordinate x = -5; x < 5; ++x)
  {
    for (Coordinate n = -3; n < 3; ++n)
    {
      const auto impulse = [](Coordinate at) {
        return [at](const Index & p, Coordinate) { return p[0] == at ? 1.0 : 0.0; };
      };
      EXPECT_EQ(3 * Filtered(impulse(x), 0, reduction)({ n }, 0),
                Filtered(impulse(n), 0, Transpose(reduction))({ x }, 0));
    }
  }
}
} // namespace
} // namespace reference
