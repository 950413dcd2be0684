#include "algorithms/Harness.h"
#include "Convolution/Planner.h"
#include "Engine/Transpose.h"
#include "Gaussian/Gaussian.h"
#include "Median/Median.h"
#include "Morphology/Morphology.h"

namespace reference
{
namespace
{
FASTFILTERING_TEST_ON_EVERY_TARGET(Components);

template <typename T>
void
CheckTransposition()
{
  for (unsigned seed = 0; seed < 300; ++seed)
  {
    Dice             dice(seed);
    const Coordinate width = dice(1, seed % 3 == 0 ? 5 : 140);
    const Coordinate height = dice(1, seed % 3 == 1 ? 5 : 300);
    const Coordinate pitch = width + dice(0, 1);
    const Coordinate resultPitch = height + dice(0, 1);
    std::vector<T>   rows((height - 1) * pitch + width);
    std::generate(rows.begin(), rows.end(), [&] { return static_cast<T>(dice(1, 255)); });
    std::vector<T> result((width - 1) * resultPitch + height);
    std::vector<T> expected = result;
    ForEachPosition(MakeBox({ width, height }), 0, [&](const Index & at) {
      expected[at[0] * resultPitch + at[1]] = rows[at[1] * pitch + at[0]];
    });
    Transpose(rows.data(), pitch, width, height, result.data(), resultPitch);
    ASSERT_EQ(result, expected) << width << " by " << height;
  }
}

TEST_P(Components, AreTransposedInEverySizeAndShape)
{
  CheckTransposition<std::uint8_t>();
  CheckTransposition<std::int16_t>();
  CheckTransposition<float>();
  CheckTransposition<double>();
}

/** `tolerance` is 0 where the bits must be the same. */
void
CheckOneByOne(const std::function<OperatorPointer(Dice &, const Workload &, const Box &)> & plan, double tolerance = 0)
{
  constexpr std::array counts{ 2, 3, 4, 5, 8, 16, 21, 64, 300 };
  constexpr std::array types{ SampleType::Float, SampleType::UInt8, SampleType::Int16, SampleType::Double };
  for (unsigned seed = 0, cases = Cases(45); seed < cases; ++seed)
  {
    Dice             dice(seed);
    const Coordinate count = counts.at(seed % counts.size());
    const Box   box = MakeBox({ dice(10, count > 64 ? 20 : 90), dice(2, 14), dice(1, 3) }, { dice(-40, 40), 3, -1 });
    const Array image(box, Noise(0, 200, seed), count);
    const SampleType      type = types.at(dice(0, 3));
    const Workload        workload{ type, type, box.size, EveryBorder.at(seed % 5) };
    const OperatorPointer filter = plan(dice, workload, box);
    const Box             part = seed % 2 == 0 ? box : dice.PartOf(box);
    const Array           all = RunPlan(*filter, workload, image, part, static_cast<unsigned>(dice(1, 3)));
    for (const Coordinate component : { Coordinate{ 0 }, dice(0, count - 1), count - 1 })
    {
      const auto own = [component](const Array & array) {
        return Array(array.box, [&](const Index & at, Coordinate) { return array(at, component); });
      };
      const double allowed = tolerance > 0 && TraitsOf(type).isInteger ? 1 : tolerance;
      ASSERT_TRUE(Agree(own(all), RunPlan(*filter, workload, own(image), part), allowed))
        << "seed " << seed << ": " << filter->description;
    }
  }
}

Kernel
AnyKernel(Dice & dice, double lowest)
{
  Array kernel(MakeBox({ dice(1, 12), dice(1, 5), dice(1, 2) }), Noise(lowest, 1, dice(0, 99)));
  kernel.values[0] = 1;
  return ToKernel(kernel);
}

TEST_P(Components, AreConvolvedAsIfAlone)
{
  for (const Method method : { Method::Direct, Method::Reshuffled, Method::FFT })
  {
    CheckOneByOne([method](Dice &           dice,
                           const Workload & workload,
                           const Box &) { return PlanConvolution({ AnyKernel(dice, -1), workload, method }).plan; },
                  method == Method::FFT ? 0.01 : 0);
  }
}

TEST_P(Components, AreSmoothedAsIfAlone)
{
  CheckOneByOne([](Dice & dice, const Workload & workload, const Box & domain) {
    const auto sigma = [&] { return 0.5 * static_cast<double>(dice(1, 24)); };
    return PlanGaussian({ { sigma(), sigma(), 0.5 }, { 1, 1, 1 }, 1e-3 }, workload, domain);
  });
}

TEST_P(Components, AreOpenedAsIfAlone)
{
  CheckOneByOne([](Dice & dice, Workload workload, const Box &) {
    workload.border = BorderRule::Replicate;
    const MorphologyRequest request{ Operation::Opening, {}, dice(0, 1) == 0, dice(0, 1) == 0 };
    return PlanMorphology(request, BallElement(static_cast<double>(dice(1, 4)), { 1, 1, 2 }), workload);
  });
}

TEST_P(Components, AreRankedAsIfAlone)
{
  CheckOneByOne(
    [](Dice & dice, const Workload & workload, const Box &) { return PlanMedian(AnyKernel(dice, 0), 0.5, workload); });
}
} // namespace
} // namespace reference
