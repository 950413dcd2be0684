#include "algorithms/Harness.h"
#include "Morphology/Morphology.h"
#include "reference/Morphology.h"

namespace reference
{
namespace
{
FASTFILTERING_TEST_ON_EVERY_TARGET(Morphology);

Element
ToElement(const Array & heights, bool flat)
{
  Element element = RaisedElement(heights.box.size, heights.values, std::nullopt);
  element.heights.resize(flat ? 0 : element.heights.size());
  return element;
}

Morphing
Plainly(const MorphologyRequest & request, SampleType type, const Array & heights, bool flat)
{
  const auto pass = [&](bool greatest, bool second) {
    const double never = greatest ? -HUGE_VAL : HUGE_VAL;
    const double extreme = WithSampleType(type, [&](auto zero) {
      using Limits = std::numeric_limits<decltype(zero)>;
      return static_cast<double>(greatest ? Limits::lowest() : Limits::max());
    });
    const bool   mirrors = flat ? second : greatest;
    return Morphing::Pass{ mirrors ? Mirrored(heights) : heights,
                           greatest,
                           static_cast<double>(request.boundary.value_or(flat ? extreme : never)),
                           request.boundary.has_value() };
  };
  const bool dilates = request.operation == Operation::Dilate || request.operation == Operation::Closing;
  Morphing   morphing{ { pass(dilates, false) }, request.safeBorder, request.isTopHat };
  if (request.operation >= Operation::Opening)
  {
    morphing.passes.push_back(pass(!dilates, true));
  }
  return morphing;
}

TEST_P(Morphology, EqualsThePlainExtremes)
{
  for (unsigned seed = 0, cases = Cases(400); seed < cases; ++seed)
  {
    SCOPED_TRACE(seed);
    Dice       dice(seed);
    const auto dimension = static_cast<unsigned>(dice(1, 5));
    const auto type = static_cast<SampleType>(dice(0, static_cast<Coordinate>(SampleType::LongDouble)));
    const bool flat = dice(0, 2) > 0;

    const Box   window = ElementWindow(dice.AnyBox(dimension, 60).size, "Kernel");
    const auto  holes = static_cast<double>(dice(0, 8));
    const Field levels = Noise(-2, flat ? -2 : static_cast<double>(dice(-1, 9)), seed);
    Array       heights(window, [&](const Index & offset, Coordinate) {
      return Noise(0, 9, seed + 1)(offset, 0) < holes ? -HUGE_VAL : levels(offset, 0) + 2 - (flat ? 0 : 1.5);
    });
    heights(dice.PartOf(window).start) = 0;

    Array image = AsPixels({ dice.AnyBox(dimension, 600), Noise(-100, 100, seed), dice(1, 2) }, type);
    if (!TraitsOf(type).isInteger)
    {
      ForEachPosition(dice.PartOf(image.box), 0, [&](const Index & position) { image(position) = std::nan(""); });
      image(dice.PartOf(image.box).start) = dice.OneOf({ std::nan(""), HUGE_VAL, -HUGE_VAL, 0.25 });
    }
    MorphologyRequest request{ static_cast<Operation>(dice(0, 3)) };
    const Workload    workload{ type, dice(0, 4) > 0 ? type : SampleType::Double, image.box.size };
    request.safeBorder = dice.Flip();
    request.isTopHat = request.operation >= Operation::Opening && dice.Flip();
    request.boundary = request.operation < Operation::Opening && dice.Flip() ? std::optional(1.0L) : std::nullopt;

    const Box   part = dice.Flip() ? image.box : dice.PartOf(image.box);
    const Array actual =
      RunPlan(*PlanMorphology(request, ToElement(heights, flat), workload), workload, image, part, dice(1, 9));
    ASSERT_TRUE(
      Agree(actual, AsPixels(Plainly(request, type, heights, flat).Apply(image, image.box, part), workload.output)));
  }
}

TEST_P(Morphology, OpensWideRowsInManyTiles)
{
  const Array             ball = Ball(2, 9).Mapped([](double inside) { return inside != 0 ? 0 : -HUGE_VAL; });
  const Array             heights(ElementWindow(ball.box.size, "Kernel"), ball.values);
  const Array             image(MakeBox({ 1100, 40 }), Noise(0, 255));
  const MorphologyRequest request{ Operation::Opening };
  const Workload          workload{ SampleType::UInt8, SampleType::UInt8, image.box.size };
  const Box               strip = image.box.With(1, { 18, 21 });
  EXPECT_TRUE(Agree(
    RunPlan(*PlanMorphology(request, ToElement(heights, true), workload), workload, image, image.box, 8).Cropped(strip),
    Plainly(request, workload.input, heights, true).Apply(image, image.box, strip)));
}

TEST_P(Morphology, KeepsEveryBitOfLongIntegers)
{
  std::vector<std::uint64_t> input{ ~0ULL - 1, ~0ULL - 3, ~0ULL - 2, ~0ULL };
  std::vector<std::uint64_t> output(input.size());
  const Box                  box = MakeBox({ 4 });
  const Workload             workload{ SampleType::UInt64, SampleType::UInt64, box.size };
  SerialWorkers              workers(1);
  PlanMorphology({ Operation::Erode }, BallElement(1, { 1 }), workload)
    ->Run({ { View::Dense(input.data(), workload.input, 1, box), box, {} } },
          { View::Dense(output.data(), workload.output, 1, box) },
          workers);
  EXPECT_EQ(output, (std::vector<std::uint64_t>{ ~0ULL - 3, ~0ULL - 3, ~0ULL - 3, ~0ULL - 2 }));
  PlanBinaryMorphology({ Operation::Dilate, ~0ULL - 1, 0, false }, BallElement(1, { 1 }).members, workload)
    ->Run({ { View::Dense(input.data(), workload.input, 1, box), box, {} } },
          { View::Dense(output.data(), workload.output, 1, box) },
          workers);
  EXPECT_EQ(output, (std::vector<std::uint64_t>{ ~0ULL - 1, ~0ULL - 1, ~0ULL - 2, ~0ULL }));
}

TEST_P(Morphology, ClampsATopHatThatItsTypeCannotHold)
{
  const Array    image = Row({ -30000, 30000, -30000, -29000, -30000 });
  const Workload workload{ SampleType::Int16, SampleType::Int16, image.box.size };
  const auto     plan = PlanMorphology({ Operation::Opening, {}, true, true }, BallElement(1, { 1 }), workload);
  EXPECT_TRUE(Agree(RunPlan(*plan, workload, image, image.box), Row({ 0, 32767, 0, 1000, 0 })));
}

TEST_P(Morphology, OfAMaskEqualsItsDefinition)
{
  for (unsigned seed = 0, cases = Cases(300); seed < cases; ++seed)
  {
    SCOPED_TRACE(seed);
    Dice       dice(seed);
    const auto dimension = static_cast<unsigned>(dice(1, 5));
    const auto type = static_cast<SampleType>(dice(0, static_cast<Coordinate>(SampleType::LongDouble)));
    const Box  window = ElementWindow(dice.AnyBox(dimension, 30).size, "Kernel");
    Array      members =
      Array(window, Noise(0, static_cast<double>(dice(1, 4)), seed)).Mapped([](double noise) { return noise != 0; });
    members(dice.PartOf(window).start) = 1;

    // Few pixels differ from the rest, so that the result is not all one value.
    const BinaryRequest request{
      dice.Flip() ? Operation::Dilate : Operation::Erode, 1, type == SampleType::Bool ? 0 : 7, dice.Flip()
    };
    const bool  erodes = request.operation == Operation::Erode;
    const Array noise(
      dice.AnyBox(dimension, 2500), Noise(0, static_cast<double>(Volume(window.size)), seed + 1), dice(1, 2));
    const Array image =
      AsPixels(noise.Mapped([&](double value) { return (value == 0) != erodes ? 1 : 2 * std::fmod(value, 2); }), type);

    const Workload workload{ type, dice(0, 4) > 0 ? type : SampleType::Double, image.box.size };
    const Box      part = dice.Flip() ? image.box : dice.PartOf(image.box);
    const auto     plan = PlanBinaryMorphology(request, { window, members.values }, workload);
    ASSERT_TRUE(Agree(RunPlan(*plan, workload, image, part, dice(1, 9)), BinaryMorphed(request, image, members, part)));
  }
}

TEST_P(Morphology, DilatesALargeMaskInManyTiles)
{
  const Array   image = Array(MakeBox({ 150, 90, 70 }), Noise(0, 40)).Mapped([](double noise) { return noise == 0; });
  const Element ball = BallElement(1.5, { 1, 1, 1 });
  const BinaryRequest request{ Operation::Dilate, 1, 0, true };
  const Workload      workload{ SampleType::UInt8, SampleType::UInt8, image.box.size };
  const auto          plan = PlanBinaryMorphology(request, ball.members, workload);
  EXPECT_TRUE(Agree(RunPlan(*plan, workload, image, image.box, 32),
                    BinaryMorphed(request, image, { ball.members.window, ball.members.weights }, image.box)));
}

TEST(BallElement, HoldsThePixelsAtItsRadiusDespiteTheRoundingOfASpacing)
{
  const Element ball = BallElement(1.2, { 0.4F, 1 });
  EXPECT_EQ(SizeText(ball.members.window.size), "7x3");
  EXPECT_EQ(ball.members.CountTaps(), 13);
}
} // namespace
} // namespace reference
