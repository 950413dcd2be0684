#include "Separable/AxisFilter.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace itk::fastfiltering
{
namespace
{
/** The weights by their offsets. */
using Taps = std::map<Coordinate, double>;

AxisFilter::Phase
ToPhase(const Taps & taps, Coordinate dilation)
{
  AxisFilter::Phase phase{ taps.begin()->first, {} };
  phase.weights.resize((taps.rbegin()->first - phase.first) / dilation + 1);
  for (const auto & [offset, weight] : taps)
  {
    phase.weights[(offset - phase.first) / dilation] = weight;
  }
  return phase;
}
} // namespace

AxisFilter
AxisFilter::Correlation(Coordinate first, std::vector<double> weights, Coordinate step, Coordinate dilation)
{
  while (weights.size() > 1 && weights.back() == 0)
  {
    weights.pop_back();
  }
  const auto start = std::find_if(weights.begin(), weights.end() - 1, [](double weight) { return weight != 0; });
  return { { { first + dilation * (start - weights.begin()), { start, weights.end() } } }, step, dilation };
}

bool
AxisFilter::operator==(const AxisFilter & other) const
{
  const auto same = [](const Phase & a, const Phase & b) { return a.first == b.first && a.weights == b.weights; };
  return step == other.step && dilation == other.dilation && origin == other.origin &&
         std::equal(phases.begin(), phases.end(), other.phases.begin(), other.phases.end(), same);
}

Interval
AxisFilter::OutputSupport(Interval domain, BorderRule rule) const
{
  if (Repeats(rule))
  {
    return Unbounded;
  }
  domain = rule == BorderRule::Zero ? Interval{ domain.first - 1, domain.last + 1 } : domain;
  const Interval period = InputRegion({ origin, origin + Period() - 1 });
  Interval       reach{ origin + Period() * FloorDivide(domain.first - period.last, step),
                        origin + Period() * (CeilDivide(domain.last - period.first, step) + 1) - 1 };
  while (reach.first < reach.last && Window(reach.first + 1).last <= domain.first)
  {
    ++reach.first;
  }
  while (reach.first < reach.last && Window(reach.last - 1).first >= domain.last)
  {
    --reach.last;
  }
  return reach;
}

double
AxisFilter::Taps() const
{
  std::size_t count = 0;
  for (const Phase & phase : phases)
  {
    count += phase.weights.size();
  }
  return static_cast<double>(count) / static_cast<double>(phases.size());
}

double
AxisFilter::Norm() const
{
  double greatest = 0;
  for (const Phase & phase : phases)
  {
    double norm = 0;
    for (const double weight : phase.weights)
    {
      norm += std::abs(weight);
    }
    greatest = std::max(greatest, norm);
  }
  return greatest;
}

AxisFilter
Compose(const AxisFilter & first, const AxisFilter & second)
{
  const Interval      window = first.InputRegion(second.Window(0));
  std::vector<double> weights(window.Size());
  Coordinate          shift = 0;
  for (const double outer : second.phases[0].weights)
  {
    Coordinate place = shift;
    for (const double inner : first.phases[0].weights)
    {
      weights[place] += outer * inner;
      place += first.dilation;
    }
    shift += second.dilation * first.step;
  }
  return AxisFilter::Correlation(window.first, std::move(weights), first.step * second.step);
}

AxisFilter
Flattened(const AxisFilter & filter, Coordinate components)
{
  // Unless it resamples, the components need no phases of their own.
  const Coordinate phases = filter.step == 1 && filter.Period() == 1 ? 1 : components;
  AxisFilter       flat{ {}, filter.step * phases, filter.dilation * components, filter.origin * components };
  for (const AxisFilter::Phase & phase : filter.phases)
  {
    for (Coordinate component = 0; component < phases; ++component)
    {
      flat.phases.push_back({ phase.first * components + component, phase.weights });
    }
  }
  return flat;
}

AxisFilter
Transpose(const AxisFilter & filter)
{
  const double      gain = static_cast<double>(filter.step) / static_cast<double>(filter.Period());
  std::vector<Taps> taps(filter.step);
  for (Coordinate n = filter.origin; n < filter.origin + filter.Period(); ++n)
  {
    Coordinate input = filter.Window(n).first - filter.phases[0].first;
    for (const double weight : filter.phases[filter.PhaseOf(n)].weights)
    {
      taps[Modulo(input, filter.step)][n - filter.Period() * FloorDivide(input, filter.step)] = gain * weight;
      input += filter.dilation;
    }
  }
  AxisFilter transposed{ {}, filter.Period(), filter.dilation, filter.phases[0].first };
  for (const Taps & phase : taps)
  {
    transposed.phases.push_back(ToPhase(phase, filter.dilation));
  }
  return transposed;
}

AxisFilter
Fold(const AxisFilter & filter, Coordinate length, BorderRule rule)
{
  const Interval   window = filter.Window(0);
  const Coordinate period = PeriodOf(length, rule);
  if (Repeats(rule) && window.Size() <= period)
  {
    return filter;
  }
  const Interval kept =
    Repeats(rule) ? Interval{ -period / 2, period - 1 - period / 2 } : Interval{ 1 - length, length - 1 }.Clamp(window);
  std::vector<double> weights(kept.Size());
  Coordinate          offset = window.first;
  for (const double weight : filter.phases[0].weights)
  {
    const Coordinate place = PixelAt(offset, kept, Repeats(rule) ? BorderRule::Periodic : rule);
    weights[place - kept.first] += rule == BorderRule::Zero && place != offset ? 0 : weight;
    offset += filter.dilation;
  }
  return AxisFilter::Correlation(kept.first, std::move(weights));
}

std::vector<double>
SampledGaussian(double sigma, unsigned order, Coordinate taps)
{
  sigma = std::max(sigma, 0.1); // Narrower ones are the same to rounding, but underflow.
  const auto          offset = [&](Coordinate i) { return static_cast<double>(2 * i + 1 - taps) / 2; };
  std::vector<double> weights(taps);
  double              sum = 0;
  double              variance = 0;
  for (Coordinate i = 0; i < taps; ++i)
  {
    weights[i] = std::exp(-0.5 * offset(i) * offset(i) / (sigma * sigma));
    sum += weights[i];
    variance += weights[i] * offset(i) * offset(i);
  }
  double moment = 0;
  for (Coordinate i = 0; i < taps; ++i)
  {
    const double x = offset(i);
    weights[i] *= std::array{ 1.0, x, x * x - variance / sum }.at(order);
    moment += weights[i] * std::array{ 1.0, x, x * x / 2 }.at(order);
  }
  for (double & weight : weights)
  {
    weight /= moment;
  }
  return weights;
}

std::vector<Index>
DerivativeOrders(unsigned order, unsigned dimension)
{
  std::vector<Index> orders(order == 0 ? 1 : 0);
  for (unsigned a = 0; a < dimension && order > 0; ++a)
  {
    for (unsigned b = a; b < (order == 2 ? dimension : a + 1); ++b)
    {
      orders.emplace_back()[a] = 1;
      orders.back()[b] += order - 1;
    }
  }
  return orders;
}
} // namespace itk::fastfiltering
