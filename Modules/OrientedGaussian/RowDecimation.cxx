#include "OrientedGaussian/RowDecimation.h"

#include <cmath>
#include <numeric>

namespace itk::fastfiltering
{
namespace
{
/** The first stage's share of the variance along the structure. A larger one leaves fewer copies for each pixel, but
 * needs the coarse rows closer together. */
constexpr double CoarseRowShare = 0.64;

/** The copies of a Gaussian of `sigma` rows that lie on the rows `first` + m * `step`. Their weights sum to 1. */
std::vector<Term>
CopiesOnRows(double sigma, Coordinate first, Coordinate step, double slope, const ShiftScheme & scheme)
{
  const auto        reach = std::max(static_cast<Coordinate>((scheme.comb.reach + 0.2) * sigma), step / 2);
  std::vector<Term> terms;
  double            sum = 0;
  for (Coordinate row = Modulo(first + reach, step) - reach; row <= reach; row += step)
  {
    const auto y = static_cast<double>(row);
    auto [x, weights] = Spline(scheme.degree, slope * y);
    for (const double weight : weights)
    {
      sum += terms.emplace_back(Term{ 0, { x++, row }, weight * std::exp(-y * y / (2 * sigma * sigma)) }).weight;
    }
  }
  std::for_each(terms.begin(), terms.end(), [=](Term & term) { term.weight /= sum; });
  return terms;
}
} // namespace

std::optional<Translation>
OnDecimatedRows(Translation translation, const Detector & detector, const Space & space, const ShiftScheme & scheme)
{
  const Vector    direction = AddScaled({}, detector.Spread(), space.ToIndices(detector.Along()[0]));
  const AxisOrder order = std::abs(direction[0]) > std::abs(direction[1]) ? AxisOrder::Transposed() : AxisOrder();
  const Vector    spread = order.Apply(direction);
  const Vector width = order.Apply(Vector{ detector.Width() / space.Spacing(0), detector.Width() / space.Spacing(1) });

  // The basis was narrowed for splines on both axes, but none acts across the rows. A steeper line and a blur along x
  // restore the missing variance exactly.
  const double lack = 2 * scheme.Blur();
  const double variance = spread[1] * spread[1] + lack;
  const double slope = spread[0] * spread[1] / variance;
  const double rest = spread[0] * spread[0] * lack / variance;

  // The sigmas along that line, in rows: of a basis image, of a coarse row, and of the whole detector.
  const double base = 1 / std::sqrt(slope * slope / (width[0] * width[0]) + 1 / (width[1] * width[1] - lack));
  const double middle = std::sqrt(base * base + CoarseRowShare * variance);
  const double whole = std::sqrt(base * base + variance);
  const auto   step = static_cast<Coordinate>(scheme.comb.LongestStep(base, middle));
  const auto   longest = static_cast<Coordinate>(scheme.comb.LongestStep(middle, whole));
  if (step < 1 || longest < 2)
  {
    return std::nullopt;
  }
  RowDecimatedSum decimated{
    order, longest < 3 * step ? longest : longest / step * step
  }; // a multiple of the step, so that the coarse rows share the rows they read

  for (Coordinate row = 0; row < decimated.period; ++row)
  {
    for (Term & term : decimated.rows.emplace_back(
           CopiesOnRows(std::sqrt((1 - CoarseRowShare) * variance), -row, decimated.period, slope, scheme)))
    {
      decimated.window = Hull(decimated.window, { term.offset });
      term.offset[1] = (term.offset[1] + row) / decimated.period;
      ++translation.terms;
    }
  }
  decimated.step = std::gcd(step, decimated.period);
  decimated.coarseRow = CopiesOnRows(std::sqrt(CoarseRowShare * variance), 0, step, slope, scheme);
  for (Term & term : decimated.coarseRow)
  {
    translation.window = Hull(translation.window, { term.offset });
    term.offset[1] /= decimated.step;
  }
  decimated.blur = { { 0, { -1 }, rest / 2 }, { 0, {}, 1 - rest }, { 0, { 1 }, rest / 2 } };
  translation.terms = (translation.terms + static_cast<double>(decimated.coarseRow.size() + decimated.blur.size())) /
                      static_cast<double>(decimated.period);
  translation.window =
    order.Apply(Pad(Dilate(translation.window, decimated.window), { 1 })); // A transposition is its own inverse.
  translation.decimated = std::move(decimated);
  return translation;
}
} // namespace itk::fastfiltering
