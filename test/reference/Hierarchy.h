#pragma once

#include "reference/Convolution.h"

#include <map>
#include <memory>

/** Filters as sums over fields without end, so that no border needs a rule of its own. */
namespace reference
{
using Taps = std::vector<std::pair<Index, double>>;

/** The weighted sum of the positions that `taps` lists for each position. Sums are remembered. */
inline Field
Summed(Field field, std::function<Taps(const Index &)> taps)
{
  const auto known = std::make_shared<std::map<std::pair<Index, Coordinate>, double>>();
  return [field = std::move(field), taps = std::move(taps), known](const Index & position, Coordinate component) {
    const auto [entry, isNew] = known->try_emplace({ position, component }, 0);
    for (const auto & [place, weight] : isNew ? taps(position) : Taps())
    {
      entry->second += weight == 0 ? 0 : weight * field(place, component);
    }
    return entry->second;
  };
}

/** out[n] = sum of weights[j] * in[ratio * n + first + dilation * j] */
inline Field
AlongAxis(Field                       field,
          unsigned                    axis,
          const std::vector<double> & weights,
          Coordinate                  first,
          Coordinate                  ratio = 1,
          Coordinate                  dilation = 1)
{
  return Summed(std::move(field), [=](Index position) {
    Taps taps;
    position[axis] = ratio * position[axis] + first;
    for (const double weight : weights)
    {
      taps.emplace_back(position, weight);
      position[axis] += dilation;
    }
    return taps;
  });
}

/** Burt's type 1 with a ratio of 2: Eq. 1 in the full form, Eq. 6 in the reduced. */
inline Field
BurtLevel(Field field, unsigned dimension, unsigned level, bool reduced, double a = 0.4)
{
  for (Coordinate apart = 1; level-- > 0; apart *= reduced ? 1 : 2)
  {
    for (unsigned axis = 0; axis < dimension; ++axis)
    {
      field = AlongAxis(field, axis, { 0.25 - a / 2, 0.25, a, 0.25, 0.25 - a / 2 }, -2 * apart, reduced ? 2 : 1, apart);
    }
  }
  return field;
}

/** out[n] = 2 * sum of w(n - 2 k) in[k], on every axis, with Burt's best kernel. */
inline Field
BurtExpansion(Field field, unsigned dimension)
{
  for (unsigned axis = 0; axis < dimension; ++axis)
  {
    field = Summed(field, [axis](Index position) {
      Taps             taps;
      const Coordinate n = position[axis];
      for (position[axis] = CeilDivide(n - 2, 2); 2 * position[axis] <= n + 2; ++position[axis])
      {
        taps.emplace_back(position, 2 * std::array{ 0.4, 0.25, 0.05 }.at(std::abs(n - 2 * position[axis])));
      }
      return taps;
    });
  }
  return field;
}

/** The correlation with a derivative of the Gaussian of unit sum, sampled at `first - centre` and on. */
inline std::vector<double>
GaussianWeights(double sigma, unsigned order, Coordinate first, Coordinate last, double centre = 0)
{
  std::vector<double> weights;
  double              sum = 0;
  for (Coordinate i = first; i <= last; ++i)
  {
    const double u = (static_cast<double>(i) - centre) / sigma;
    sum += std::exp(-u * u / 2);
    weights.push_back(std::exp(-u * u / 2) * std::array{ 1.0, u, u * u - 1 }.at(order) / std::pow(sigma, order));
  }
  std::transform(weights.begin(), weights.end(), weights.begin(), [sum](double weight) { return weight / sum; });
  return weights;
}

inline Field
GaussianAlong(Field field, unsigned axis, double sigma, unsigned order = 0)
{
  const auto radius = static_cast<Coordinate>(7 * sigma + 1);
  return AlongAxis(std::move(field), axis, GaussianWeights(sigma, order, -radius, radius), -radius);
}
} // namespace reference
