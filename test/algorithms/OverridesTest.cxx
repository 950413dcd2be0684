#include "algorithms/Harness.h"
#include "Overrides/Recursion.h"
#include "Overrides/Survey.h"
#include "reference/Recursion.h"

namespace reference
{
namespace
{
FASTFILTERING_TEST_ON_EVERY_TARGET(Overrides);

TEST_P(Overrides, TheRecursionMatchesTheReference)
{
  for (unsigned seed = 0, cases = Cases(120); seed < cases; ++seed)
  {
    SCOPED_TRACE(seed);
    Dice       dice(seed);
    const auto four = [&](double most) {
      return std::array{
        dice.Real(-most, most), dice.Real(-most, most), dice.Real(-most, most), dice.Real(-most, most)
      };
    };
    const unsigned         dimension = 1 + seed % 4;
    const RecursionRequest request{
      static_cast<unsigned>(dice(0, dimension - 1)), four(0.2), { four(1), four(1) }, { four(1), four(1) }
    };
    const SampleType type = dice.Flip() ? SampleType::Float : SampleType::Double;
    const SampleType input = dice.OneOf({ type, SampleType::UInt8, SampleType::Int32 });
    const Array image = AsPixels({ dice.AnyBox(dimension, 9000), Noise(0, 200, seed), dice.OneOf({ 1, 1, 3 }) }, input);
    const Box   part =
      (dice.Flip() ? image.box : dice.PartOf(image.box)).With(request.axis, image.box.Along(request.axis));
    EXPECT_TRUE(Agree(RunPlan(*PlanRecursion(request), { input, type, image.box.size }, image, part, dice(1, 4)),
                      Recursion(image, request).Cropped(part),
                      type == SampleType::Float ? 2e-4 : 1e-11));
  }
}

TEST_P(Overrides, TheSurveyFindsOneOddValueAnywhere)
{
  for (unsigned seed = 0, cases = Cases(100); seed < cases; ++seed)
  {
    SCOPED_TRACE(seed);
    Dice         dice(seed);
    Array        image(dice.AnyBox(1 + seed % 3, seed < 3 ? 1e6 : 300), Noise(1, 3, seed), dice(1, 2));
    const Box    part = seed < 3 ? image.box : dice.PartOf(image.box);
    const Index  at = dice.PartOf(dice.Flip() ? part : image.box).start;
    const double odd = dice.OneOf({ -0.0, 0.0, -8.0, 0.5, std::nan(""), -std::nan(""), -HUGE_VAL });
    image(at, image.components - 1) = odd;
    const SampleType type = dice.Flip() ? SampleType::Float : SampleType::Double;
    const Stored     stored(image, type);

    double largest = 0;
    for (const double value : stored.ToArray().Cropped(part).values)
    {
      largest = std::max(largest, std::isnan(value) ? HUGE_VAL : std::abs(value));
    }
    SerialWorkers workers(2);
    const Survey  survey = SurveyReals(stored.GetView().Cropped(part), workers);
    EXPECT_EQ(survey.largest, largest);
    EXPECT_EQ(survey.hasNegativeZero, part.Holds(at) && odd == 0 && std::signbit(odd));
    EXPECT_TRUE(!std::isfinite(largest) || survey.hasFractions == (part.Holds(at) && odd == 0.5));
  }
}
} // namespace
} // namespace reference
