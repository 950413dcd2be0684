#include "OrientedGaussian/Basis.h"

#include <cmath>
#include <numeric>

namespace itk::fastfiltering
{
namespace
{
AxisFilter::Phase
LineOf(const Basis & basis, const BasisImage & image, unsigned axis)
{
  // The RMS of what a second derivative has beyond u sigmas is about u^2 exp(-u^2 / 2).
  double reach = 2;
  while (reach * reach * std::exp(-reach * reach / 2) > basis.tolerance / 2)
  {
    reach += 0.1;
  }
  const auto   stride = static_cast<double>(basis.strides[axis]);
  const double pixels = basis.width / basis.space.Spacing(axis);
  const double sigma =
    std::sqrt(image.variance * pixels * pixels - (basis.blur + (stride > 1 ? 1.0 / 3 : 0)) * stride * stride);
  const double centre = stride * static_cast<double>(image.phase[axis]) / static_cast<double>(basis.phases[axis]);
  const double radius = std::max(reach * pixels + 0.25, 0.5);

  AxisFilter::Phase   line{ static_cast<Coordinate>(std::ceil(centre - radius)), {} };
  std::vector<double> gaussian;
  for (Coordinate i = line.first; static_cast<double>(i) <= centre + radius; ++i)
  {
    const double u = (static_cast<double>(i) - centre) / sigma;
    gaussian.push_back(std::exp(-u * u / 2) / (std::sqrt(2 * Pi) * sigma));
    line.weights.push_back(gaussian.back() * std::array{ 1.0, u, u * u - 1 }.at(image.orders[axis]) *
                           std::pow(stride / sigma, image.orders[axis]));
  }
  // Cutting the tails changes the sum, so the sum is restored. Sampling a narrow Gaussian changes it too, but the true
  // kernel has that change, so outside 2-D a narrow one is left alone.
  if (basis.space.dimension == 2 ||
      100 * pixels * pixels * std::exp(-2 * Pi * Pi * pixels * pixels) < basis.tolerance / 10)
  {
    const double excess =
      std::accumulate(line.weights.begin(), line.weights.end(), image.orders[axis] == 0 ? -1.0 : 0.0) /
      std::accumulate(gaussian.begin(), gaussian.end(), 0.0);
    std::transform(
      line.weights.begin(), line.weights.end(), gaussian.begin(), line.weights.begin(), [=](double a, double b) {
        return a - excess * b;
      });
  }
  return line;
}
} // namespace

AxisFilters
Basis::Filters(const BasisImage & image) const
{
  AxisFilters filters;
  for (unsigned axis = 0; axis < space.dimension; ++axis)
  {
    filters[axis] = { { { LineOf(*this, image, axis) }, strides[axis] } };
  }
  return filters;
}

double
Basis::Mass(const BasisImage & image) const
{
  double mass = 1;
  for (unsigned axis = 0; axis < space.dimension; ++axis)
  {
    const std::vector<double> weights = LineOf(*this, image, axis).weights;
    mass *= std::accumulate(weights.begin(), weights.end(), 0.0);
  }
  return mass;
}

Box
Basis::Nodes(Box box) const
{
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    if (strides[axis] > 1)
    {
      box = box.With(
        axis, { FloorDivide(box.start[axis], strides[axis]) - 1, FloorDivide(box.End(axis) - 1, strides[axis]) + 2 });
    }
  }
  return box;
}

AxisFilters
Basis::Expansion() const
{
  AxisFilters filters;
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    for (Coordinate phase = 0; phase < strides[axis] && strides[axis] > 1; ++phase)
    {
      filters[axis].resize(1);
      filters[axis][0].phases.push_back(Spline(3, static_cast<double>(phase) / static_cast<double>(strides[axis])));
    }
  }
  return filters;
}

AxisFilter::Phase
Spline(unsigned degree, double place)
{
  const double      shifted = place + (degree + 1) / 2.0;
  const double      fraction = shifted - std::floor(shifted);
  AxisFilter::Phase line{ static_cast<Coordinate>(std::floor(shifted)) - degree, std::vector<double>(degree + 1) };
  line.weights[0] = 1;
  for (unsigned k = 1; k <= degree; ++k) // the recurrence of Cox and de Boor
  {
    for (unsigned j = k + 1; j-- > 0;)
    {
      line.weights[j] =
        ((j > 0 ? line.weights[j - 1] : 0) * (fraction + k - j) + line.weights[j] * (1 - fraction + j)) / k;
    }
  }
  return line;
}

std::vector<double>
SteeringWeights(const Detector & detector, const Space & space)
{
  if (detector.Order() == 0)
  {
    return { 1 };
  }
  std::vector<double> weights(DerivativeOrders(detector.Order(), space.dimension).size());
  for (const Vector & across : detector.Across())
  {
    const Vector u = space.ToIndices(across);
    auto         weight = weights.begin();
    for (unsigned a = 0; a < space.dimension; ++a)
    {
      *weight++ += detector.Gain() * (detector.Order() == 2 ? u[a] * u[a] : u[a]);
      for (unsigned b = a + 1; b < space.dimension && detector.Order() == 2; ++b)
      {
        *weight++ += detector.Gain() * 2 * u[a] * u[b];
      }
    }
  }
  return weights;
}
} // namespace itk::fastfiltering
