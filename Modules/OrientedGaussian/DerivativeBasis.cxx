#include "OrientedGaussian/DerivativeBasis.h"

#include <cmath>
#include <numeric>

namespace itk::fastfiltering
{
namespace
{
AxisFilter::Phase
SampleLine(double sigma, double reach, Coordinate order, double centre, bool balanced)
{
  AxisFilter::Phase   line{ static_cast<Coordinate>(std::ceil(centre - reach * sigma - 0.25)), {} };
  std::vector<double> gaussian;
  for (Coordinate i = line.first; static_cast<double>(i) <= centre + reach * sigma + 0.25 || gaussian.empty(); ++i)
  {
    const double u = (static_cast<double>(i) - centre) / sigma;
    gaussian.push_back(std::exp(-u * u / 2) / (std::sqrt(2 * Pi) * sigma));
    line.weights.push_back(gaussian.back() * std::array{ 1.0, u / sigma, (u * u - 1) / (sigma * sigma) }.at(order));
  }
  const double excess = std::accumulate(line.weights.begin(), line.weights.end(), order == 0 ? -1.0 : 0.0) /
                        std::accumulate(gaussian.begin(), gaussian.end(), 0.0);
  for (std::size_t i = 0; i < gaussian.size() && balanced; ++i)
  {
    line.weights[i] -= excess * gaussian[i];
  }
  return line;
}
} // namespace

DerivativeBasis::DerivativeBasis(const Detector & detector,
                                 const Space &    space,
                                 const Index &    phasesOfAxes,
                                 const Index &    stridesOfAxes,
                                 double           blur,
                                 double           tolerance)
  : phases(phasesOfAxes)
  , strides(stridesOfAxes)
{
  // The RMS of what lies beyond u sigmas is about u^order exp(-u^2 / 2).
  const unsigned order = detector.Order();
  double         reach = 2;
  while (std::pow(reach, order) * std::exp(-reach * reach / 2) > tolerance / 3)
  {
    reach += 0.1;
  }
  for (unsigned axis = 0; axis < space.dimension; ++axis)
  {
    const auto   count = static_cast<double>(phases[axis]);
    const double variance =
      std::pow(detector.Width() / space.Spacing(axis), 2) -
      (strides[axis] > 1 ? blur + 1.0 / 3 : blur) * std::pow(static_cast<double>(strides[axis]) / count, 2);
    if (variance * count * count < 0.25)
    {
      m_Lines.clear();
      return;
    }
    const bool balanced = 100 * variance * std::exp(-2 * Pi * Pi * variance) < tolerance / 10;
    isNarrow = isNarrow || !balanced;
    m_Lines.emplace_back();
    for (Coordinate derivative = 0; derivative <= order; ++derivative)
    {
      for (Coordinate phase = 0; phase < phases[axis]; ++phase)
      {
        m_Lines.back()
          .at(derivative)
          .push_back(SampleLine(std::sqrt(variance), reach, derivative, static_cast<double>(phase) / count, balanced));
      }
    }
  }
  ListOrders(order, space.dimension);
}

DerivativeBasis::DerivativeBasis(const Detector & detector, const Space & space)
  : phases(Filled(1))
  , m_Lines(space.dimension)
{
  for (unsigned axis = 0; axis < space.dimension; ++axis)
  {
    const double     sigma = detector.Width() / space.Spacing(axis);
    const Coordinate radius = static_cast<Coordinate>(3.5 * sigma) + 1;
    for (unsigned order = 0; order <= 2; ++order)
    {
      m_Lines[axis].at(order) = { { -radius, SampledGaussian(sigma, order, 2 * radius + 1) } };
    }
  }
  ListOrders(detector.Order(), space.dimension);
}

void
DerivativeBasis::ListOrders(unsigned order, unsigned dimension)
{
  for (unsigned a = 0; a < dimension && order > 0; ++a)
  {
    for (unsigned b = a; b < (order == 2 ? dimension : a + 1); ++b)
    {
      m_Orders.emplace_back()[a] = 1;
      m_Orders.back()[b] += order - 1;
    }
  }
  if (order == 0 || isNarrow)
  {
    m_Orders.emplace_back();
  }
}

std::vector<double>
DerivativeBasis::Factors(const Detector & detector, const Space & space) const
{
  if (detector.Order() == 0)
  {
    return { 1 };
  }
  std::vector<double> factors(m_Orders.size());
  for (const Vector & vector : detector.Across())
  {
    const Vector along = space.ToIndices(vector);
    for (std::size_t base = 0; base < m_Orders.size() && m_Orders[base] != Index{}; ++base)
    {
      const bool mixed = std::count(m_Orders[base].begin(), m_Orders[base].end(), 1) == 2;
      double     product = detector.Gain() * (mixed ? 2 : 1);
      for (unsigned axis = 0; axis < space.dimension; ++axis)
      {
        product *= std::pow(along[axis], m_Orders[base][axis]);
      }
      factors[base] += product;
    }
  }
  return factors;
}

AxisFilters
DerivativeBasis::Filters(std::size_t base, Coordinate phase) const
{
  AxisFilters filters;
  for (unsigned axis = 0; axis < m_Lines.size(); phase /= phases[axis++])
  {
    filters[axis] = { { { Line(axis, m_Orders[base][axis], phase % phases[axis]) }, strides[axis] } };
  }
  return filters;
}

Box
DerivativeBasis::Nodes(Box box) const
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

Box
DerivativeBasis::Window() const
{
  Box window;
  for (unsigned axis = 0; axis < m_Lines.size(); ++axis)
  {
    const AxisFilter::Phase & last = m_Lines[axis][0].back();
    window = window.With(
      axis, { m_Lines[axis][0].front().first, last.first + static_cast<Coordinate>(last.weights.size()) - 1 });
  }
  return window;
}
} // namespace itk::fastfiltering
