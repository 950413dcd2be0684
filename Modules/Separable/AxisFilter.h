#pragma once

#include "Core/Border.h"

#include <vector>

namespace itk::fastfiltering
{
/** A linear filter along one axis, which may resample it.
 *
 * With P phases, and n = origin + P q + p:
 *
 *   out[n] = sum of phases[p].weights[j] * in[step q + phases[p].first + dilation j]
 *
 * Neither end of the window may move backwards as n rises. */
struct AxisFilter
{
  struct Phase
  {
    Coordinate          first;
    std::vector<double> weights;
  };

  /** One phase. Zeros at the ends of `weights` are left out of the window. */
  static AxisFilter
  Correlation(Coordinate first, std::vector<double> weights, Coordinate step = 1, Coordinate dilation = 1);

  /** The same, about the middle weight, or the first of the middle two. */
  static AxisFilter
  Centred(std::vector<double> weights, Coordinate step)
  {
    const Coordinate first = -static_cast<Coordinate>((weights.size() - 1) / 2);
    return Correlation(first, std::move(weights), step);
  }

  [[nodiscard]] Coordinate
  Period() const
  {
    return static_cast<Coordinate>(phases.size());
  }

  [[nodiscard]] bool
  Reduces() const
  {
    return step > Period();
  }

  [[nodiscard]] bool
  Expands() const
  {
    return step < Period();
  }

  [[nodiscard]] std::size_t
  PhaseOf(Coordinate n) const
  {
    return phases.size() == 1 ? 0 : Modulo(n - origin, Period());
  }

  /** The inputs under the window of output n. */
  [[nodiscard]] Interval
  Window(Coordinate n) const
  {
    const Phase &    phase = phases[PhaseOf(n)];
    const Coordinate first = step * (phases.size() == 1 ? n - origin : FloorDivide(n - origin, Period())) + phase.first;
    return { first, first + dilation * (static_cast<Coordinate>(phase.weights.size()) - 1) };
  }

  [[nodiscard]] Interval
  InputRegion(const Interval & outputs) const
  {
    return { Window(outputs.first).first, Window(outputs.last).last };
  }

  /** The outputs beyond which the border rule gives the true result, for an input on `domain` under that rule. */
  [[nodiscard]] Interval
  OutputSupport(Interval domain, BorderRule rule) const;

  bool
  operator==(const AxisFilter & other) const;

  /** The mean over the phases. */
  [[nodiscard]] double
  Taps() const;

  /** The greatest sum of magnitudes in a phase. */
  [[nodiscard]] double
  Norm() const;

  std::vector<Phase> phases;
  Coordinate         step = 1;
  Coordinate         dilation = 1;
  Coordinate         origin = 0;
};

/** `second` after `first`, as one filter. Each has one phase and its origin at 0. */
AxisFilter
Compose(const AxisFilter & first, const AxisFilter & second);

/** The same filter for a row whose pixels are so many samples each. Its windows move forwards only from one whole pixel
 * to the next. */
AxisFilter
Flattened(const AxisFilter & filter, Coordinate components);

/** The transpose, times the ratio by which it expands: each input goes back to the outputs that it came from. */
AxisFilter
Transpose(const AxisFilter & filter);

/** A filter with the same results within an axis of `length` pixels, and no more taps than can differ there. Taps that
 * always meet the same pixel are added up, and those that only meet zeros are dropped. The filter must not resample. */
AxisFilter
Fold(const AxisFilter & filter, Coordinate length, BorderRule rule);

/** The weights of a correlation with a Gaussian or its derivative, centred on `taps` samples.
 *
 * They give the exact derivative of a polynomial of that order. From a sigma of one pixel up they are those of the
 * sampled function, and as sigma falls to 0 they become central differences. */
std::vector<double>
SampledGaussian(double sigma, unsigned order, Coordinate taps);

/** The orders along the axes of all derivatives of one order: the gradient, or the upper triangle of the Hessian. */
std::vector<Index>
DerivativeOrders(unsigned order, unsigned dimension);
} // namespace itk::fastfiltering
