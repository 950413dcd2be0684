#include "algorithms/Harness.h"
#include "reference/Hierarchy.h"
#include "Separable/SeparableTree.h"

namespace reference
{
namespace
{
FASTFILTERING_TEST_ON_EVERY_TARGET(AxisPasses);

/** A correlation, a dilated one, a reduction or an expansion. */
AxisFilter
AnyFilter(Dice & dice)
{
  const Coordinate    kind = dice(0, 3);
  const Coordinate    ratio = kind < 2 ? 1 : dice(2, 6);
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
  for (unsigned seed = 0, cases = Cases(300); seed < cases; ++seed)
  {
    SCOPED_TRACE(seed);
    Dice           dice(seed);
    const auto     dimension = static_cast<unsigned>(dice(1, 4));
    const Array    input(dice.AnyBox(dimension, 600), Noise(0, 200, seed), dice(1, 5) / 5 + 1);
    const auto     types = std::array{ SampleType::Float, SampleType::Double, SampleType::UInt8 };
    const Workload workload{ types.at(dice(0, 2)), types.at(dice(0, 1)) };
    AxisFilters    filters;
    Field          expected = Replicated(input);
    for (Coordinate pass = dice(0, 4); pass > 0; --pass)
    {
      const auto axis = static_cast<unsigned>(dice(0, dimension - 1));
      filters.at(axis).push_back(AnyFilter(dice));
      expected = Filtered(expected, axis, filters.at(axis).back());
    }
    const StepPointer step = SeparableStep(filters, workload);
    Box               whole = Pad(step->OutputSupport(input.box), Radius(dimension, 1));
    while (Volume(whole.size) > 3000)
    {
      whole = dice.PartOf(whole);
    }
    const Array result = RunStep(*step, workload, input, whole);
    const bool  doubles = RealWorkType(workload) == WorkType::Double && workload.output == SampleType::Double;
    ASSERT_TRUE(Agree(result, Array(whole, expected, input.components), doubles ? 1e-11 : 1e-3));
    const Box part = dice.PartOf(whole);
    ASSERT_TRUE(Agree(RunStep(*step, workload, input, part, 7), result.Cropped(part)));
  }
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
