#include "HadamardHaar/Transforms.h"
#include "algorithms/Harness.h"
#include "reference/HadamardHaar.h"

#include <numeric>
#include <set>

namespace reference
{
namespace
{
FASTFILTERING_TEST_ON_EVERY_TARGET(HadamardHaar);

AxisTransform
AnyMember(Dice & dice, Coordinate mostStages)
{
  const auto       stages = static_cast<int>(dice(0, mostStages));
  const Coordinate kind = dice(0, 3);
  std::vector<int> last;
  std::vector<int> permutation;
  for (int band = 0; band < stages && kind >= 2; ++band)
  {
    last.push_back(static_cast<int>(dice(band, stages - 1)));
    permutation.insert(permutation.begin() + (kind == 2 ? band : dice(0, band)), band);
  }
  return { 0, Coordinate{ 1 } << stages, kind == 1, last, permutation };
}

TEST_P(HadamardHaar, GivesTheSameBitsWithALongAxisFolded)
{
  // Only a target of whole blocks is folded.
  const Array    input(MakeBox({ 512, 1024 }, { -3, 7 }), Noise(0, 255));
  const Workload workload{ SampleType::Float, SampleType::Float, input.box.size };
  const Box      part = input.box.With(0, { -3, 507 });
  for (const bool inverse : { false, true })
  {
    const std::vector<AxisTransform> axes{ { 0, 512, false, {}, {} }, { 1, 1024, false, {}, {} } };
    const OperatorPointer plan = PlanFlow(TransformFlow(axes, false, Normalization::Mean, inverse), SampleType::Float);
    EXPECT_TRUE(Agree(RunPlan(*plan, workload, input, input.box).Cropped(part), RunPlan(*plan, workload, input, part)));
  }
}

TEST_P(HadamardHaar, EveryMemberIsItsMatrixAndComesBack)
{
  for (unsigned seed = 0, cases = Cases(150); seed < cases; ++seed)
  {
    SCOPED_TRACE(seed);
    Dice                       dice(seed);
    const auto                 dimension = static_cast<unsigned>(dice(1, 3));
    const Array                input(dice.AnyBox(dimension, 500), Noise(0, 255, seed));
    std::vector<AxisTransform> members;
    std::vector<BandGains>     bands;
    Field                      coefficients = Replicated(input);
    Field                      filtered = coefficients;
    for (unsigned axis = 0; axis < dimension; ++axis)
    {
      const AxisTransform & member = members.emplace_back(AnyMember(dice, (axis == 0 ? 9 : 7) / dimension + 1));
      const Matrix          matrix = FamilyMatrix(member.lastStages, member.permutation);
      const Coordinate      origin = input.box.start[axis];
      bands.push_back(BandGains::Of(member));
      coefficients = ByBlocks(coefficients, axis, origin, matrix);
      filtered = ByBlocks(ByBlocks(filtered, axis, origin, matrix),
                          axis,
                          origin,
                          Transposed(matrix, 1.0 / static_cast<double>(member.size)));
    }
    const SampleType      type = seed % 2 == 0 ? SampleType::Float : SampleType::Double;
    const Workload        workload{ type, type };
    const OperatorPointer forward = PlanFlow(TransformFlow(members, false, Normalization::None, false), type);
    const Box             padded = forward->OutputSupports({ input.box })[0];
    const Box             part = dice.PartOf(input.box);
    ASSERT_TRUE(Agree(RunPlan(*forward, workload, input, padded), { padded, coefficients }));
    ASSERT_TRUE(
      Agree(RunPlan(*PlanFlow(BandFlow(bands, false), type), workload, input, part), { part, filtered }, 1e-3));

    const auto transform = [&](bool inverse) {
      return PlanFlow(TransformFlow(members, seed % 3 == 0, static_cast<Normalization>(seed / 3 % 3), inverse), type);
    };
    ASSERT_TRUE(Agree(RunPlan(*transform(true), workload, RunPlan(*transform(false), workload, input, padded), part),
                      input.Cropped(part),
                      seed / 3 % 3 == 1 ? 1e-3 : 0));
  }
}

TEST(AxisTransform, TheFiltersOfTheFamilyAreCounted)
{
  for (const auto & [stages, distinct] : { std::pair{ 2, 3U }, { 3, 22U }, { 4, 305U } })
  {
    std::set<std::vector<double>> filters;
    std::vector<int>              permutation(stages);
    std::iota(permutation.begin(), permutation.end(), 0);
    Box lastStages;
    for (int band = 0; band < stages; ++band)
    {
      lastStages = lastStages.With(band, { band, stages - 1 });
    }
    do
    {
      ForEachPosition(lastStages, 0, [&, count = stages](const Index & last) {
        const BandGains bands =
          BandGains::Of({ 0, 1 << count, false, { last.begin(), last.begin() + count }, permutation });
        filters.insert(Array(MakeBox({ 1 << count }), [&](const Index & sequency, Coordinate) {
                         return bands.At(sequency[0]);
                       }).values);
      });
    } while (std::next_permutation(permutation.begin(), permutation.end()));
    EXPECT_EQ(filters.size(), distinct);
  }
}

TEST(AxisTransform, TakesAsManyAdditionsAsThePaperSays)
{
  for (const std::vector<int> & permutation : { std::vector{ 0, 1, 2 }, { 1, 0, 2 }, { 2, 1, 0 } })
  {
    EXPECT_EQ(AxisTransform(0, 8, false, { 0, 2, 2 }, permutation).CountAdditions(), 16);
  }
  EXPECT_EQ(AxisTransform(0, 8, false, { 0, 1, 2 }, { 0, 2, 1 }).CountAdditions(), 14);
  EXPECT_EQ(AxisTransform(0, 256, true, {}, {}).CountAdditions(), 2 * 255);
  EXPECT_EQ(AxisTransform(0, 256, false, {}, {}).CountAdditions(), 8 * 256);
}
} // namespace
} // namespace reference
