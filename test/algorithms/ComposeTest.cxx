#include "algorithms/Harness.h"
#include "Engine/Combine.h"
#include "Engine/Map.h"
#include "Morphology/Morphology.h"
#include "reference/Hierarchy.h"
#include "Separable/SeparableTree.h"

namespace reference
{
namespace
{
FASTFILTERING_TEST_ON_EVERY_TARGET(Composition);

OperatorPointer
Smoothing(double sigma, const Workload & workload)
{
  const AxisFilter filter =
    AxisFilter::Centred(SampledGaussian(sigma, 0, 2 * static_cast<Coordinate>(3 * sigma) + 1), 1);
  return SeparableTree({ { { { filter }, { filter } } } }, workload);
}

/** Counts the samples that an operator is asked for. */
struct Counting final : Decorator
{
  using Decorator::Decorator;

  [[nodiscard]] PreparedOperator
  Prepare(const Sources & sources, const Boxes & boxes, Workers & preparing) const override
  {
    return [this, fill = m_Inner->Prepare(sources, boxes, preparing)](const Targets & targets, Workers & workers) {
      filled.push_back(Samples(targets[0].box));
      fill(targets, workers);
    };
  }

  mutable std::vector<double> filled;
};

TEST_P(Composition, FuseAndChainEqualTwoFiltersOnAnEndlessImage)
{
  const Array input(MakeBox({ 900, 700 }, { -5, 3 }), Noise(0, 200));
  for (const BorderRule rule : EveryBorder)
  {
    const Workload        workload{ SampleType::UInt8, SampleType::Float, input.box.size, rule };
    const OperatorPointer first = Smoothing(1, workload);
    const OperatorPointer second = Smoothing(2, workload);
    const Array           wide = RunPlan(*first, workload, input, Pad(input.box, { 6, 6 }));
    const Array           expected = RunPlan(*second, {}, wide, input.box);
    EXPECT_TRUE(Agree(RunPlan(*Fuse(first, second, SampleType::Float), workload, input, input.box, 3), expected));
    EXPECT_TRUE(Agree(RunPlan(*Chain({ first, second }, SampleType::Float), workload, input, input.box), expected));
  }
}

TEST(Fuse, StoresTheIntermediateOnlyWhereHalosWouldCostMore)
{
  const Array    input(MakeBox({ 150, 150, 150 }), Constant(1));
  const Workload workload{ SampleType::Float, SampleType::Float, input.box.size };
  const auto     filled = [&](Coordinate radius, const FuseLimits & limits = {}) {
    const Box     window = Pad({}, Radius(3, radius));
    const Element cube{ { window, std::vector(Volume(window.size), 1.0) }, {} };
    const auto    first = std::make_shared<Counting>(PlanMorphology({ Operation::Erode }, cube, workload));
    RunPlan(*Fuse(Crop(first), PlanMorphology({ Operation::Dilate }, cube, workload), workload.input, limits),
            workload,
            input,
            input.box,
            2);
    return first->filled;
  };
  EXPECT_GT(filled(1).size(), 3U);
  EXPECT_EQ(filled(30), std::vector{ Samples(input.box) });
  EXPECT_GT(filled(30, { RingBudget / 2, 1e9 }).size(), 1U);
}

TEST_P(Composition, CombinesComponentsOfAnyTypeInRowsOfAnyLength)
{
  for (unsigned seed = 0, cases = Cases(60); seed < cases; ++seed)
  {
    SCOPED_TRACE(seed);
    Dice             dice(seed);
    const Array      input(dice.AnyBox(2, 900), Noise(0, 3, seed), dice(1, 3));
    const SampleType type = dice.OneOf({ SampleType::Float, SampleType::Double });
    const Workload   workload{ SampleType::UInt8, dice.OneOf({ type, SampleType::Int16 }), input.box.size };
    AxisFilters      shift;
    shift[0] = { AxisFilter::Correlation(1, { 1 }) };
    const auto            combination = static_cast<Combination>(seed % 3);
    const OperatorPointer plan =
      Combine({ SeparableTree({ {} }, workload) }, combination, { SeparableTree({ shift }, workload) }, type);
    const Array expected(
      input.box,
      [&, field = Replicated(input)](const Index & at, Coordinate component) {
        const double a = field(at, component);
        const double b = field(at + Index{ 1 }, component);
        return std::array{ a + b, a - b, b == 0 ? 0 : a / b }.at(seed % 3);
      },
      input.components);
    ASSERT_TRUE(Agree(RunPlan(*plan, workload, input, input.box), AsPixels(expected, workload.output), 1e-6));
  }
}

TEST(Map, TakesTheBranchesOfATreeToSeveralTargets)
{
  const auto sort = [](const auto * const * in, auto * const * out, Coordinate width) {
    for (Coordinate x = 0; x < width; ++x)
    {
      out[0][x] = std::min({ in[0][x], in[1][x], in[2][x] });
      out[1][x] = std::max({ in[0][x], in[1][x], in[2][x] });
    }
  };
  std::vector<AxisFilters> shifts(3);
  shifts[1][0] = shifts[2][1] = { AxisFilter::Correlation(1, { 1 }) };
  const Array           input(MakeBox({ 700, 600 }), Noise(0, 200));
  const Workload        workload{ SampleType::UInt8, SampleType::UInt8, input.box.size, BorderRule::Mirror };
  const OperatorPointer plan =
    Fuse(SeparableTree(shifts, workload), Map({ "sort", 3, 2, { sort, sort } }, SampleType::Float), SampleType::Float);
  const auto  results = RunAll(*plan, workload, input, input.box, 2);
  const Field field = Extended(input, workload.border);
  ForEachPosition(input.box, 0, [&](const Index & at) {
    const auto [least, greatest] =
      std::minmax({ field(at, 0), field(at + Index{ 1 }, 0), field(at + Index{ 0, 1 }, 0) });
    ASSERT_TRUE(results[0](at) == least && results[1](at) == greatest);
  });
}
} // namespace
} // namespace reference
