#include "Convolution/Planner.h"
#include "Core/Memory.h"
#include "algorithms/Harness.h"

#include <map>

namespace reference
{
namespace
{
FASTFILTERING_TEST_ON_EVERY_TARGET(Approximations);

const Workload Head{ SampleType::Float, SampleType::Float, MakeBox({ 181, 217, 181 }).size };

Array
ToArray(const Kernel & kernel)
{
  return { Box{ {}, kernel.window.size }, std::vector(kernel.weights.rbegin(), kernel.weights.rend()) };
}

Array
Gabor(const std::vector<Coordinate> & size, double sigma, double phase)
{
  const Array envelope = Radial(size, [&](double squared) { return std::exp(-squared / (2 * sigma * sigma)); });
  return { envelope.box, [&](const Index & position, Coordinate) {
            double angle = 0;
            for (unsigned axis = 0; axis < size.size(); ++axis)
            {
              angle +=
                (0.3 + 0.2 * axis) * (static_cast<double>(position[axis]) - 0.5 * static_cast<double>(size[axis] - 1));
            }
            return envelope(position) * std::sin(angle + phase);
          } };
}

Array
SmoothKernel(const std::vector<Coordinate> & size, Dice & dice)
{
  const double sigma = static_cast<double>(*std::max_element(size.begin(), size.end())) / dice.Real(4, 12);
  const auto   radial = [&](double (*profile)(double)) {
    return Radial(size, [&](double squared) { return profile(squared / (sigma * sigma)); });
  };
  switch (dice(0, 5))
  {
    case 0:
      return Gabor(size, sigma, dice.OneOf({ 0.0, 1.0 }));
    case 1:
      return radial([](double u) { return std::max(0.0, 2 - std::sqrt(u)); });
    case 2:
      return radial([](double u) { return (u - 2) * std::exp(-u / 2); });
    case 3:
      return radial([](double u) { return 1 / std::pow(1 + u, 3); });
    case 4:
      return radial([](double u) { return std::exp(-u / 2); });
    default:
      return { MakeBox(size), Noise(1000, 1010, dice(0, 99)) };
  }
}

TEST_P(Approximations, ConvolveWithTheirEffectiveKernelWhichIsWithinTheTolerance)
{
  std::map<Method, unsigned> approximated;
  for (unsigned seed = 0, cases = Cases(150); seed < cases; ++seed)
  {
    SCOPED_TRACE(seed);
    Dice        dice(seed);
    const auto  dimension = static_cast<unsigned>(dice(1, 4));
    const Index size = dice.AnyBox(dimension, dimension == 1 ? 60 : 2500).size;
    const Array given = SmoothKernel({ size.begin(), size.begin() + dimension }, dice);
    const auto  type = dice.OneOf({ SampleType::Float, SampleType::Double, SampleType::UInt8, SampleType::Int16 });
    const Array image(dice.AnyBox(dimension, 200), Noise(0, 100, seed), dice(1, 2));
    const ConvolutionRequest order{
      ToKernel(given),
      { type, type == SampleType::Double ? type : SampleType::Float, image.box.size, EveryBorder.at(seed % 5) },
      dice.OneOf({ Method::Automatic, Method::Separable, Method::Reshuffled, Method::Hierarchical }),
      dice.OneOf({ 0.0, 1e-4, 0.01, 0.05, 0.3 })
    };
    std::optional<ConvolutionPlan> planned;
    if (Refuses<std::invalid_argument>([&] { planned = PlanConvolution(order); }, { "Method is" }))
    {
      ASSERT_TRUE(order.method == Method::Separable || order.method == Method::Hierarchical);
      continue;
    }
    ASSERT_TRUE(planned.has_value());
    const ConvolutionPlan plan = planned.value_or(ConvolutionPlan{});
    SCOPED_TRACE(plan.plan->description);
    const Array effective = ToArray(plan.effective);
    const Array error(given.box, [&](const Index & at, Coordinate) { return effective(at) - given(at); });
    ASSERT_LE(error.Norm(), order.tolerance * given.Norm());
    ASSERT_NEAR(plan.error * given.Norm(), error.Norm(), 1e-12 * given.Norm());
    const double accuracy = (type == SampleType::Double ? 1e-12 : 1e-5) * given.Norm();
    ASSERT_NEAR(plan.effective.Sum(), order.kernel.Sum(), accuracy / 10);

    const Box part = dice.PartOf(image.box);

    ASSERT_TRUE(Agree(RunPlan(*plan.plan, order.workload, image, part, dice(1, 3)),
                      Convolve(Extended(image, order.workload.border), effective, part, image.components),
                      100 * accuracy));
    approximated[plan.method] += plan.error > 0 ? 1 : 0;
  }
  for (const Method method : { Method::Separable, Method::Reshuffled, Method::Hierarchical })
  {
    EXPECT_GT(approximated[method], 3U);
  }
}

TEST_P(Approximations, OfLowRankConfineOutliersToTheTapsThatAreNotZero)
{
  const Array    kernel = Radial({ 17, 17 }, [](double squared) { return (squared - 8) * std::exp(-squared / 8); });
  Array          image(MakeBox({ 40, 30 }), Noise(1, 9));
  const Workload workload{ SampleType::Float, SampleType::Float, image.box.size };
  const ConvolutionPlan planned = PlanConvolution({ ToKernel(kernel), workload, Method::Separable });
  for (const double outlier : { 5.0, std::nan(""), 0x1p70 })
  {
    image({ 20, 15 }) = outlier;
    const Box zeroTap{ { 22, 17 } };
    EXPECT_TRUE(Agree(RunPlan(*planned.plan, workload, image, image.box).Cropped(zeroTap),
                      Convolve(image, kernel).Cropped(zeroTap),
                      1e-5 * 9 * kernel.Norm()))
      << outlier;
  }
}

ConvolutionPlan
Automatic(const Array & kernel, double tolerance, const Workload & workload = Head)
{
  return PlanConvolution({ ToKernel(kernel.Mapped(AsPixel<float>)), workload, Method::Automatic, tolerance });
}

TEST(Planner, FindsExactlyLowRankKernelsAtZeroTolerance)
{
  const std::vector<Coordinate> size{ 13, 13, 13 };
  for (const Array & kernel : { Gabor(size, 3, 0),
                                Gabor(size, 3, 1),
                                Radial(size, [](double r2) { return std::exp(-r2 / 8) - std::exp(-r2 / 18) / 3; }),
                                Radial(size, [](double r2) { return (r2 - 27) * std::exp(-r2 / 18); }) })
  {
    const ConvolutionPlan planned =
      PlanConvolution({ ToKernel(kernel.Mapped(AsPixel<float>)), Head, Method::Separable });
    EXPECT_LT(planned.plan->CyclesPerSample(Head.size),
              PlanConvolution({ ToKernel(kernel), Head, Method::Direct }).plan->CyclesPerSample(Head.size) / 4);
    EXPECT_EQ(planned.error, 0);
  }
}

TEST(Planner, GivesEachCandidateAKernelThatItWins)
{
  const Workload photograph{ SampleType::Float, SampleType::Float, MakeBox({ 2048, 2048 }).size };
  const auto     winner = [&](const Array & kernel, double tolerance = 0.01) {
    return Automatic(kernel, tolerance, photograph).candidate;
  };
  const Array disc = Ball(2, 6);
  EXPECT_EQ(winner(Radial({ 11, 11 }, [](double r2) { return std::pow(1 + r2 / 25, -12); })), "Separable, low rank");
  // At best the hierarchy beats the FFT and a low rank narrowly. Whether it does depends on the vectors and the caches.
  const Array wide(MakeBox({ 81, 81 }, { -40, -40 }), [](const Index & at, Coordinate) {
    return std::exp(-(static_cast<double>(Dot(at, at)) - 0.4 * static_cast<double>(at[0] * at[1])) / 160);
  });
  const auto  cycles = [&](Method method) {
    return PlanConvolution({ ToKernel(wide), photograph, method, 0.1 }).plan->CyclesPerSample(photograph.size);
  };
  EXPECT_LT(cycles(Method::Hierarchical), 2 * cycles(Method::FFT));
  EXPECT_LE(cycles(Method::Automatic), cycles(Method::Hierarchical));
  EXPECT_EQ(winner({ disc.box, [&](const Index & at, Coordinate) { return disc(at) * Noise(1000, 1020)(at, 0); } }),
            "Reshuffled, quantised");
  const Field specks = [](const Index & at, Coordinate) {
    return Noise(0, 40)(at, 0) == 0 ? Noise(1e5, 1e7, 1)(at, 0) : Noise(1, 9, 2)(at, 0);
  };
  EXPECT_EQ(winner({ MakeBox({ 31, 31 }), specks }), "Reshuffled, trimmed");
}

TEST(Planner, DoesNotAnalyseAKernelForLongerThanItWouldConvolve)
{
  const Array kernel = Radial({ 501, 501 }, [](double r2) { return std::pow(1 + r2 / 6e4, -12); });
  EXPECT_EQ(Automatic(kernel, 0.3, { SampleType::Float, SampleType::Float, MakeBox({ 1000, 1000 }).size }).error, 0);
}
} // namespace
} // namespace reference
