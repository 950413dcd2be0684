#include "algorithms/Harness.h"
#include "Convolution/RichardsonLucy.h"
#include "reference/RichardsonLucy.h"

namespace reference
{
namespace
{
FASTFILTERING_TEST_ON_EVERY_TARGET(Deconvolution);

OperatorPointer
PlanIterations(const Array & kernel, const Workload & workload, Method method, unsigned iterations)
{
  return PlanRichardsonLucy({ ToKernel(kernel), workload, method }, iterations, [](unsigned) { return true; });
}

TEST_P(Deconvolution, EveryMethodMatchesTheReference)
{
  for (unsigned seed = 0, cases = Cases(48); seed < cases; ++seed)
  {
    SCOPED_TRACE(seed);
    Dice           dice(seed);
    const Method   method = std::array{ Method::Direct, Method::Separable, Method::Reshuffled, Method::FFT }[seed % 4];
    const unsigned dimension = 1 + seed % 3;
    const Array    image(dice.AnyBox(dimension, 2000), Noise(10, 200, seed), dice(1, 2));
    Box            window;
    std::generate_n(window.size.begin(), dimension, [&] { return 2 * dice(0, 3) + 1; });
    const Array      kernel(window, [&](const Index & at, Coordinate) {
      return method == Method::Separable ? std::exp(-0.1 * static_cast<double>(Dot(at, at))) : Noise(1, 3, seed)(at, 0);
    });
    const SampleType type = dice.Flip() ? SampleType::Float : SampleType::Double;
    const Workload   workload{ dice.Flip() ? type : SampleType::UInt8, type, image.box.size };
    const auto       iterations = static_cast<unsigned>(dice(0, 3));
    const Box        part = dice.Flip() ? image.box : dice.PartOf(image.box);
    EXPECT_TRUE(Agree(RunPlan(*PlanIterations(kernel, workload, method, iterations), workload, image, part, dice(1, 4)),
                      RichardsonLucy(image, kernel, iterations).Cropped(part),
                      type == SampleType::Float ? 2e-3 : 2e-10));
  }
}

TEST_P(Deconvolution, AxisPassesFuseEachPixelOnce)
{
  const Array    image(MakeBox({ 37, 22, 21 }), Noise(10, 200));
  const Array    kernel = Radial({ 9, 9, 11 }, [](double squared) { return std::exp(-squared / 9); });
  const Workload workload{ SampleType::Float, SampleType::Float, image.box.size };
  const Workload large{ SampleType::Float, SampleType::Float, MakeBox({ 200, 200, 200 }).size }; // for which they win
  EXPECT_TRUE(Agree(RunPlan(*PlanIterations(kernel, large, Method::Separable, 1), workload, image, image.box, 3),
                    RichardsonLucy(image, kernel, 1),
                    2e-3));
}

TEST_P(Deconvolution, ADimPointSurvivesBesideABrightRegion)
{
  Array image(MakeBox({ 130, 70 }), [](const Index & at, Coordinate) { return at[0] < 70 ? 60000 : 0; });
  image({ 110, 35 }) = 20;
  const Workload workload{ SampleType::Float, SampleType::Float, image.box.size };
  const auto     plan = PlanIterations({ MakeBox({ 21, 21 }), Noise(9, 10) }, workload, Method::FFT, 3);
  EXPECT_NEAR(RunPlan(*plan, workload, image, image.box)({ 110, 35 }), 20, 10);
}

TEST_P(Deconvolution, AnEstimateBeyondFloatIsStoredAsTheGreatestFloat)
{
  const Array    image(MakeBox({ 9, 9 }), Constant(1e39));
  const Workload workload{ SampleType::Double, SampleType::Float, image.box.size };
  const auto     plan = PlanIterations({ MakeBox({ 3, 3 }), Constant(1) }, workload, Method::Direct, 2);
  EXPECT_EQ(RunPlan(*plan, workload, image, image.box).Peak(), std::numeric_limits<float>::max());
}

TEST_P(Deconvolution, IntensitiesStayFiniteAndNotNegative)
{
  const std::array values{ 0.0, 0.0, -3.0, 1e-30, 1.0, 65535.0, 3e38, std::nan(""), HUGE_VAL, -HUGE_VAL };
  for (unsigned seed = 0; seed < 2 * values.size(); ++seed)
  {
    const Array    image(MakeBox({ 60, 40 }), [&](const Index & at, Coordinate) {
      return at[0] < 25 ? 0 : values.at(static_cast<std::size_t>(Noise(0, std::floor(seed / 2.0), seed)(at, 0)));
    });
    const Workload workload{ SampleType::Float, SampleType::Float, image.box.size };
    const Array    kernel(MakeBox({ 8, 7 }), Noise(0, 3, seed));
    const auto     plan = PlanIterations(kernel, workload, seed % 2 == 0 ? Method::FFT : Method::Direct, 20);
    const Array    result = RunPlan(*plan, workload, image, image.box);
    EXPECT_TRUE(std::all_of(
      result.values.begin(), result.values.end(), [](double value) { return value >= 0 && std::isfinite(value); }))
      << seed;
    EXPECT_EQ(result.Cropped(MakeBox({ 25, 40 })).Peak(), 0) << seed;
  }
}
} // namespace
} // namespace reference
