#include "algorithms/Harness.h"
#include "Gaussian/Gaussian.h"
#include "reference/Hierarchy.h"

namespace reference
{
namespace
{
/** The largest error of the impulse response over its peak, for an impulse that is `phase` from the middle. */
double
ImpulseError(const std::vector<GaussianAxis> & axes, double tolerance, Coordinate phase)
{
  GaussianRequest                  request{ {}, tolerance, {}, {} };
  std::vector<std::vector<double>> lines;
  Index                            place{};
  for (unsigned axis = 0; axis < axes.size(); ++axis)
  {
    const auto radius = static_cast<Coordinate>(7.5 * axes[axis].sigma + 2);
    request.axes.at(axis) = axes[axis];
    request.domain.size[axis] = 2 * radius + 1 + phase;
    place[axis] = radius + phase;
    lines.push_back(GaussianWeights(axes[axis].sigma, axes[axis].order, -radius, radius + phase));
  }
  const Array impulse(request.domain, [&](const Index & position, Coordinate) { return position == place ? 1 : 0; });
  const Array expected(request.domain, [&](const Index & position, Coordinate) {
    double product = 1;
    for (unsigned axis = 0; axis < axes.size(); ++axis)
    {
      product *= lines[axis].rbegin()[position[axis]];
    }
    return product;
  });
  Array       error = RunStep(*PlanGaussian(request).step, {}, impulse, impulse.box);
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

TEST(Gaussian, PiecesOfAChainChangeNoBit)
{
  GaussianRequest request{ {}, 1e-3, {}, MakeBox({ 1500, 1000 }) };
  request.axes[1].sigma = 4;
  const StepPointer step = PlanGaussian(request).step;
  ASSERT_GT(step->Predict(request.domain, request.domain).samples, 0x1p18);
  const Array input(request.domain, Noise(0, 100));
  const Box   part = MakeBox({ 1500, 60 }, { 0, 470 });
  EXPECT_TRUE(Agree(RunStep(*step, {}, input, input.box).Cropped(part), RunStep(*step, {}, input, part)));
}
} // namespace
} // namespace reference
