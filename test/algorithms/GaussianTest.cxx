#include "algorithms/Harness.h"
#include "Gaussian/AxisPlan.h"
#include "Gaussian/Gaussian.h"
#include "reference/Hierarchy.h"

namespace reference
{
namespace
{
struct Axis
{
  double   sigma;
  unsigned order = 0;
};

/** The largest error of the impulse response over its peak, for an impulse that is `phase` from the middle. */
double
ImpulseError(const std::vector<Axis> & axes, double tolerance, Coordinate phase)
{
  GaussianRequest                  request{ {}, std::vector(axes.size(), 1.0), tolerance };
  Box                              domain;
  std::vector<std::vector<double>> lines;
  Index                            place{};
  for (unsigned axis = 0; axis < axes.size(); ++axis)
  {
    const auto radius = static_cast<Coordinate>(7.5 * axes[axis].sigma + 2);
    request.sigma.push_back(axes[axis].sigma);
    request.orders[0].at(axis) = axes[axis].order;
    domain.size[axis] = 2 * radius + 1 + phase;
    place[axis] = radius + phase;
    lines.push_back(GaussianWeights(axes[axis].sigma, axes[axis].order, -radius, radius + phase));
  }
  const Array impulse(domain, [&](const Index & position, Coordinate) { return position == place ? 1 : 0; });
  const Array expected(domain, [&](const Index & position, Coordinate) {
    double product = 1;
    for (unsigned axis = 0; axis < axes.size(); ++axis)
    {
      product *= lines[axis].rbegin()[position[axis]];
    }
    return product;
  });
  Array       error = RunPlan(*PlanGaussian(request, {}, domain), {}, impulse, impulse.box);
  std::transform(
    error.values.begin(), error.values.end(), expected.values.begin(), error.values.begin(), std::minus<>());
  return error.Peak() / expected.Peak();
}

using Tolerance = testing::TestWithParam<double>;
INSTANTIATE_TEST_SUITE_P(Gaussian, Tolerance, testing::Values(1e-1, 1e-2, 1e-3, 1e-4, 1e-5));

TEST_P(Tolerance, HoldsAtEverySigmaOrderAndPhase)
{
  for (unsigned order = 0; order <= 2; ++order)
  {
    for (int i = 0; i < 170; ++i)
    {
      const double sigma = (order == 0 ? 0.3 : 1) * std::pow(1.04, i);
      for (Coordinate phase = 0; phase < 16; ++phase)
      {
        ASSERT_LE(ImpulseError({ { sigma, order } }, GetParam(), phase * (sigma > 30 ? 5 : 1)), GetParam())
          << "sigma " << sigma << ", order " << order;
      }
    }
  }
}

TEST_P(Tolerance, HoldsForAllAxesTogether)
{
  for (const double sigma : { 1.0, 2.0, 3.3, 4.4, 6.0 })
  {
    EXPECT_LE(ImpulseError({ { sigma }, { sigma }, { sigma } }, GetParam(), 1), GetParam()) << sigma;
    EXPECT_LE(ImpulseError({ { 5 * sigma, 2 }, { 2 * sigma, 1 } }, GetParam(), 2), GetParam()) << sigma;
  }
}

TEST_P(Tolerance, HoldsUnderEveryBorderForKernelsOfAnyLength)
{
  // Seeds 5077 and 5308 put the impulse where a cut tail of the kernel meets its own mirror image.
  for (unsigned seed = 5000, end = seed + Cases(1500); seed < end; ++seed)
  {
    Dice             dice(seed);
    const BorderRule rule = EveryBorder.at(1 + seed % 4);
    const auto       order = static_cast<unsigned>(seed / 4 % 3);
    const double     sigma = std::pow(400, dice.Real(0, 1));
    const Box        domain = MakeBox({ static_cast<Coordinate>(std::pow(300, dice.Real(0, 1))) }, { dice(-9, 9) });
    const Index      place{ dice.Flip() ? dice.PartOf(domain).start[0]
                                        : domain.Along(0).Clamp(domain.start[0] + dice(0, 9)) };
    const Array      impulse(domain, [&](const Index & position, Coordinate) { return position == place ? 1 : 0; });
    const auto       radius = static_cast<Coordinate>(7.5 * sigma + 2);
    const Array      kernel = Row(GaussianWeights(sigma, order, -radius, radius));
    const Array      expected =
      Convolve(Extended(impulse, rule), Row({ kernel.values.rbegin(), kernel.values.rend() }), domain);
    const Workload        workload{ SampleType::Double, SampleType::Double, domain.size, rule };
    const OperatorPointer plan = PlanGaussian({ { sigma }, { 1 }, GetParam(), { Index{ order } } }, workload, domain);
    EXPECT_TRUE(
      Agree(RunPlan(*plan, workload, impulse, domain), expected, GetParam() * std::max(kernel.Peak(), expected.Peak())))
      << "seed " << seed << ", sigma " << sigma << ", order " << order;
  }
}

TEST(Gaussian, SeveralOrdersUnderEveryBorderEqualTheReference)
{
  for (unsigned seed = 0, cases = Cases(60); seed < cases; ++seed)
  {
    SCOPED_TRACE(seed);
    Dice            dice(seed);
    const auto      dimension = static_cast<unsigned>(dice(2, 3));
    const Array     input(dice.AnyBox(dimension, 6000), Noise(0, 100, seed));
    const Workload  workload{ SampleType::Float, SampleType::Double, input.box.size, EveryBorder.at(seed % 5) };
    GaussianRequest request{ {}, std::vector(dimension, 1.0), 1e-5, { { 2 }, { 1, 1 }, {}, { 0, 1 } } };
    std::generate_n(std::back_inserter(request.sigma), dimension, [&] { return dice.OneOf({ 1.0, 1.5, 6.0, 40.0 }); });
    const Box  part = dice.Flip() ? input.box : dice.PartOf(input.box);
    const auto results = RunAll(*PlanGaussian(request, workload, input.box), workload, input, part, dice(1, 9));
    for (std::size_t output = 0; output < results.size(); ++output)
    {
      Array  expected = input;
      double gain = 1;
      for (unsigned axis = 0; axis < dimension; ++axis)
      {
        const auto order = static_cast<unsigned>(request.orders[output][axis]);
        expected =
          Array(input.box, GaussianAlong(Extended(expected, workload.border), axis, request.sigma[axis], order));
        gain /= std::pow(request.sigma[axis], order);
      }
      ASSERT_TRUE(Agree(results[output], expected.Cropped(part), 2e-5 * 100 * gain)) << output;
    }
  }
}

TEST(Gaussian, TheWidestGivesTheMeanOfARepeatingImage)
{
  const Array input(MakeBox({ 300, 70 }), Noise(0, 100));
  for (const BorderRule rule : { BorderRule::Reflect, BorderRule::Periodic })
  {
    const Workload workload{ SampleType::Float, SampleType::Float, input.box.size, rule };
    const Array    result =
      RunPlan(*PlanGaussian({ { 1e9, 1e9 }, { 1, 1 }, 1e-3 }, workload, input.box), workload, input, input.box);
    EXPECT_TRUE(Agree(result, { input.box, Constant(input.Norm() / Samples(input.box)) }, 1e-2));
  }
}

TEST(Gaussian, OnlyAWideKernelTakesTheHierarchy)
{
  const auto plan = [](double sigma) {
    return PlanAxis({ sigma, 0, 0, 1, { 0, 98 }, BorderRule::Replicate }, { 9e-4, 3e-4 });
  };
  EXPECT_EQ(plan(10).expansions.size(), 1U);
  EXPECT_TRUE(plan(1).reductions.size() == 1 && plan(1).expansions.empty());
  EXPECT_TRUE(plan(0).reductions.empty());
}

TEST(Gaussian, PiecesOfAChainChangeNoBit)
{
  const Array           input(MakeBox({ 1500, 1000 }), Noise(0, 100));
  const OperatorPointer plan = PlanGaussian({ { 0, 4 }, { 1, 1 }, 1e-3 }, {}, input.box);
  ASSERT_GT(plan->Predict({ input.box }, { input.box }).held, 0x1p18);
  const Box part = MakeBox({ 1500, 60 }, { 0, 470 });
  EXPECT_TRUE(Agree(RunPlan(*plan, {}, input, input.box).Cropped(part), RunPlan(*plan, {}, input, part)));
}
} // namespace
} // namespace reference
