#pragma once

#include "Core/Box.h"

#include <vector>

/** The cost of one window, in double. A cost is a sum of squared differences, or the negative of a correlation.
 * For integer pixels the sums are exact, so equal costs tie. */
namespace itk::fastfiltering
{
/** Refuses a value that is no metric. */
void
VerifyMetric(Metric metric);

/** The score that users see: the sum of squares, or the correlation with its true sign. */
inline double
ScoreOf(double cost, Metric metric)
{
  return metric == Metric::NormalizedCorrelation ? 0 - cost : cost;
}

/** The cost of a perfect match. */
inline double
LeastCost(Metric metric)
{
  return metric == Metric::NormalizedCorrelation ? -1 : 0;
}

/** A correlation takes a smaller sum of squared deviations for flat, as it has lost its digits to underflow. */
constexpr double LeastSpread = 1e-290;

/** Adjacent pixels that are compared, by their offsets in the window and in the pattern. */
struct PixelRun
{
  Coordinate window;
  Coordinate pattern;
  Coordinate length;
};

/** Sums over a window. Here d is the window minus its first pixel, and e is the pattern minus its first pixel. */
struct ExactSums
{
  double plain;    // d - e for the zero-mean metric, and d for the correlation
  double squares;  // the squares of those, or of the plain difference
  double products; // d e
};

template <typename TWindow, typename TPattern>
using SumFunction = ExactSums (*)(Metric, const TWindow *, const TPattern *, const std::vector<PixelRun> &);

template <typename T>
struct ExactFunctions
{
  SumFunction<T, double> withPattern;
  SumFunction<T, T>      withBlock;
};

template <typename T>
ExactFunctions<T>
ExactFunctionsFor();

/** `own` has the sums of the pattern's correlation with itself. The cost of a window that is not finite is infinite. */
double
CostOf(Metric metric, const ExactSums & sums, const ExactSums & own, double area);

/** A bound on the relative rounding of that cost. A lower bound must allow for it too. */
inline double
ExactRounding(double area)
{
  return 8 * (area + 8) * std::numeric_limits<double>::epsilon();
}

/** The cycles that the sums take. */
double
ExactCycles(const std::vector<PixelRun> & runs);
} // namespace itk::fastfiltering
