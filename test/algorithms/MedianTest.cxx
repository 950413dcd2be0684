#include "algorithms/Harness.h"
#include "Median/Median.h"
#include "reference/Morphology.h"

#include <cstring>

namespace reference
{
namespace
{
FASTFILTERING_TEST_ON_EVERY_TARGET(Median);

constexpr std::array EveryMethod{ MedianMethod::Network, MedianMethod::RankHistogram, MedianMethod::ValueHistogram };

Kernel
BoxOf(const Index & size)
{
  return { ConvolutionWindow(size), std::vector(Volume(size), 1.0) };
}

TEST_P(Median, EqualsThePlainSort)
{
  for (unsigned seed = 0, cases = Cases(300); seed < cases; ++seed)
  {
    SCOPED_TRACE(seed);
    Dice       dice(seed);
    const auto dimension = static_cast<unsigned>(dice(1, 5));
    const auto type = static_cast<SampleType>(dice(0, static_cast<Coordinate>(SampleType::LongDouble)));
    const Box  window = ConvolutionWindow(dice.AnyBox(dimension, dice.OneOf({ 8, 40, 100 })).size);
    Array members = Array(window, Noise(dice.Flip() ? 0 : 1, 3, seed)).Mapped([](double noise) { return noise != 0; });
    members(dice.PartOf(window).start) = 1;

    // Some images are masks, and some have values all over the range of their type.
    const double reach = dice.OneOf({ 0.0, 3.0, 120.0, 3e4, 1e9 });
    const double scale = TraitsOf(type).isInteger ? 1 : 0.37;
    const Array  noise(dice.AnyBox(dimension, 500), Noise(-reach, reach + 1, seed + 1), dice(1, 2));
    Array        image = AsPixels(noise.Mapped([&](double value) { return scale * value; }), type);
    if (!TraitsOf(type).isInteger && dice.Flip())
    {
      ForEachPosition(dice.PartOf(image.box), 0, [&](const Index & position) { image(position) = -std::nan(""); });
      image(dice.PartOf(image.box).start) = dice.OneOf({ std::nan(""), HUGE_VAL, -HUGE_VAL });
    }

    const double   rank = dice.OneOf({ 0.5, 0.5, 0.0, 1.0, dice.Real(0, 1) });
    const Workload workload{
      type, dice(0, 4) > 0 ? type : SampleType::Double, image.box.size, EveryBorder[dice(0, 4)]
    };
    const Box   part = dice.Flip() ? image.box : dice.PartOf(image.box);
    const Array expected = Ranked(Extended(image, workload.border), members, rank, part, image.components);
    for (const MedianMethod method : EveryMethod)
    {
      const auto plan = PlanMedian({ window, members.values }, rank, workload, method);
      ASSERT_TRUE(Agree(RunPlan(*plan, workload, image, part, dice(1, 4)), expected)) << plan->description;
    }
  }
}

TEST_P(Median, HasANetworkForEverySize)
{
  const Array    image(MakeBox({ 70, 2 }), Noise(0, 255));
  const Workload workload{ SampleType::UInt8, SampleType::UInt8, image.box.size, BorderRule::Mirror };
  for (Coordinate pixels = 1; pixels <= 300; ++pixels)
  {
    const Kernel line = BoxOf(MakeBox({ pixels }).size);
    const double rank = pixels % 2 == 0 ? Dice(pixels).Real(0, 1) : 0.5;
    ASSERT_TRUE(Agree(RunPlan(*PlanMedian(line, rank, workload, MedianMethod::Network), workload, image, image.box),
                      Ranked(Extended(image, workload.border), { line.window, line.weights }, rank, image.box)))
      << pixels;
  }
}

TEST_P(Median, SlidesAHistogramOfValuesUnderAnyBox)
{
  for (unsigned seed = 0, cases = Cases(60); seed < cases; ++seed)
  {
    SCOPED_TRACE(seed);
    Dice           dice(seed);
    const auto     dimension = static_cast<unsigned>(dice(1, 4));
    const auto     type = dice.OneOf({ SampleType::UInt8, SampleType::Int8 });
    const Kernel   box = BoxOf(dice.AnyBox(dimension, 100).size);
    const Array    image = AsPixels({ dice.AnyBox(dimension, 600), Noise(-140, 260, seed) }, type);
    const double   rank = dice.OneOf({ 0.5, 0.0, 1.0, dice.Real(0, 1) });
    const Workload workload{ type, type, image.box.size, EveryBorder[dice(0, 4)] };
    const auto     plan = PlanMedian(box, rank, workload, MedianMethod::ValueHistogram);
    ASSERT_NE(plan->description.find("of values"), std::string::npos);
    ASSERT_TRUE(Agree(RunPlan(*plan, workload, image, image.box, dice(1, 4)),
                      Ranked(Extended(image, workload.border), { box.window, box.weights }, rank, image.box)));
  }
}

TEST_P(Median, OfNineGoesFromImageToImageUntilItMeetsANaN)
{
  const Kernel box = BoxOf(MakeBox({ 3, 3 }).size);
  for (unsigned number = 0; number <= static_cast<unsigned>(SampleType::LongDouble); ++number)
  {
    const auto type = static_cast<SampleType>(number);
    for (const double outlier : { 0.0, -HUGE_VAL, std::nan(""), -std::nan("") })
    {
      Array image(MakeBox({ 541, 6, 2 }), Noise(outlier == 0 ? -200 : 0, 200, number));
      image({ 540, 5 }) = outlier;
      image = AsPixels(image, type);
      const Workload workload{ type, type, image.box.size, BorderRule::Mirror };
      ASSERT_TRUE(Agree(RunPlan(*PlanMedian(box, 0.5, workload), workload, image, image.box),
                        Ranked(Extended(image, workload.border), { box.window, box.weights }, 0.5, image.box)))
        << number << ' ' << outlier;
    }
  }
}

TEST_P(Median, CountsInSomeTilesAndSortsInOthers)
{
  const Field pixels = [noise = Noise(0, 255)](const Index & position, Coordinate) {
    return position[1] < 100 ? 0 : std::fmod(noise(position, 0), position[1] < 200 ? 2 : 256);
  };
  const Array    image(MakeBox({ 100, 300 }), pixels);
  const Kernel   box = BoxOf(MakeBox({ 7, 7 }).size);
  const Workload workload{ SampleType::Double, SampleType::Double, image.box.size };
  const Array    expected = Ranked(Replicated(image), { box.window, box.weights }, 0.5, image.box);
  for (const MedianMethod method : EveryMethod)
  {
    const auto plan = PlanMedian(box, 0.5, workload, method);
    EXPECT_NE(plan->description.find("a count"), std::string::npos);
    EXPECT_TRUE(Agree(RunPlan(*plan, workload, image, image.box, 16), expected));
  }
}

/** The median of three, by each method. It compares bits, which an Array would round or take for equal. */
template <typename T>
void
ExpectMedians(std::vector<T> input, const std::vector<T> & expected)
{
  const Box      box = MakeBox({ static_cast<Coordinate>(input.size()) });
  const Workload workload{ SampleTypeOf<T>, SampleTypeOf<T>, box.size };
  for (const MedianMethod method : EveryMethod)
  {
    std::vector<T> output(input.size());
    SerialWorkers  workers(1);
    PlanMedian(BoxOf(MakeBox({ 3 }).size), 0.5, workload, method)
      ->Run({ { View::Dense(input.data(), workload.input, 1, box), box, {} } },
            { View::Dense(output.data(), workload.output, 1, box) },
            workers);
    EXPECT_EQ(std::memcmp(output.data(), expected.data(), output.size() * sizeof(T)), 0);
  }
}

TEST_P(Median, KeepsEveryBit)
{
  ExpectMedians<std::uint64_t>({ ~0ULL - 1, 0, ~0ULL - 2, ~0ULL }, { ~0ULL - 1, ~0ULL - 2, ~0ULL - 2, ~0ULL });
  ExpectMedians<float>({ -0.0F, 0.0F, -0.0F, 1e-42F, 1 }, { -0.0F, -0.0F, 0.0F, 1e-42F, 1 });
}
} // namespace
} // namespace reference
