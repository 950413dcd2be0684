// A whole algorithm that is a tree and a map, as docs/architecture.md explains it: the magnitude of the gradient.
#include "Engine/Compose.h"
#include "Gaussian/Gaussian.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "algorithms/TreeAndMapTest.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "Engine/MapRows.h"

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
PixelFunction
Magnitude(std::size_t count)
{
  return Vectorised("their magnitude", count, 1, [count](const auto & pixels) HWY_ATTR {
    auto sum = hn::Zero(pixels.d);
    for (std::size_t i = 0; i < count; ++i)
    {
      sum = hn::MulAdd(pixels[i], pixels[i], sum);
    }
    pixels.Set(0, hn::Sqrt(sum));
  });
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#  include "algorithms/Harness.h"

namespace itk::fastfiltering
{
namespace
{
HWY_EXPORT(Magnitude);

OperatorPointer
PlanGradientMagnitude(GaussianRequest request, const Workload & workload, const Box & domain)
{
  const std::size_t dimension = request.sigma.size();
  request.orders.assign(dimension, Index{});
  for (std::size_t axis = 0; axis < dimension; ++axis)
  {
    request.orders[axis][axis] = 1;
  }
  const SampleType type = SampleType::Float;
  return Fuse(PlanGaussian(request, workload, domain), Map(HWY_DYNAMIC_DISPATCH(Magnitude)(dimension), type), type);
}
} // namespace
} // namespace itk::fastfiltering

namespace reference
{
namespace
{
FASTFILTERING_TEST_ON_EVERY_TARGET(TreeAndMap);

TEST_P(TreeAndMap, GiveTheMagnitudeOfTheGradient)
{
  const Array input(MakeBox({ 75, 66, 60 }), Noise(0, 200));
  for (const double sigma : { 1.0, 6.0 })
  {
    const Workload        workload{ SampleType::UInt8, SampleType::Float, input.box.size, BorderRule::Reflect };
    const GaussianRequest request{ { sigma, sigma, sigma }, { 1, 1, 1 }, 1e-3 };
    Array                 squares(input.box, Constant(0));
    for (const Index & orders : { Index{ 1 }, Index{ 0, 1 }, Index{ 0, 0, 1 } })
    {
      const Array slope =
        RunPlan(*PlanGaussian({ request.sigma, request.spacing, 1e-5, { orders } }, workload, input.box),
                workload,
                input,
                input.box);
      squares = Array(input.box, [&](const Index & at, Coordinate) { return squares(at) + slope(at) * slope(at); });
    }
    const Array           expected = squares.Mapped([](double square) { return std::sqrt(square); });
    const OperatorPointer plan = PlanGradientMagnitude(request, workload, input.box);
    EXPECT_TRUE(Agree(RunPlan(*plan, workload, input, input.box, 4), expected, 0.01 * expected.Peak()));
  }
}
} // namespace
} // namespace reference
#endif
