#include "OrientedGaussian/RowDecimation.h"
#include "Core/Costs.h"
#include "Core/Interruption.h"

#include <cmath>
#include <numeric>

namespace itk::fastfiltering
{
namespace
{
using Line = AxisFilter::Phase;

/** The first stage's share of the variance along the structure. A larger one leaves fewer copies for each pixel, but
 * needs the coarse rows closer together. */
constexpr double CoarseRowShare = 0.64;

/** The copies of a Gaussian of `sigma` rows that lie on the rows `first` + m * `step`. Their weights sum to 1. */
Shifts
CopiesOnRows(double sigma, Coordinate first, Coordinate step, double slope, const ShiftScheme & scheme)
{
  const auto reach = std::max(static_cast<Coordinate>((scheme.reach + 0.2) * sigma), step / 2);
  Shifts     copies;
  double     sum = 0;
  for (Coordinate row = Modulo(first + reach, step) - reach; row <= reach; row += step)
  {
    const auto y = static_cast<double>(row);
    copies.push_back({ std::exp(-y * y / (2 * sigma * sigma)), { Spline(scheme.degree, slope * y), { row, { 1 } } } });
    sum += copies.back().weight;
  }
  std::for_each(copies.begin(), copies.end(), [=](Shift & copy) { copy.weight /= sum; });
  return copies;
}

void
AppendTerms(RowDecimatedSum::Terms & terms, const Shifts & copies, Buffer source, double factor)
{
  for (const Shift & copy : copies)
  {
    ForEachPosition(copy.Window(), 0, [&](const Index & offset) {
      if (const double weight = factor * copy.weight * copy.Product(offset, 0); weight != 0)
      {
        terms.push_back({ source, offset, weight });
      }
    });
  }
}

Box
WindowOf(const Shifts & copies, Box window = {})
{
  std::for_each(copies.begin(), copies.end(), [&](const Shift & copy) { window = Hull(window, copy.Window()); });
  return window;
}

/** A kernel as rows without the zeros at their ends. A long, oblique one is nearly all zeros. */
class TrimmedRows
{
public:
  explicit TrimmedRows(const Kernel & kernel)
    : rows(kernel.window.Along(1))
  {
    const auto isTap = [](double weight) { return weight != 0; };
    for (auto row = kernel.weights.begin(); row != kernel.weights.end(); row += kernel.window.size[0])
    {
      const auto first = std::find_if(row, row + kernel.window.size[0], isTap);
      const auto end =
        std::find_if(std::reverse_iterator(row + kernel.window.size[0]), std::reverse_iterator(first), isTap).base();
      m_Lines.push_back({ kernel.window.start[0] + (first - row), { first, end } });
    }
  }

  /** Adds `factor` times row y, shifted by `shift`, to `sum`, which grows as needed. */
  void
  AddTo(Line & sum, Coordinate y, Coordinate shift, double factor) const
  {
    if (y != rows.Clamp(y) || m_Lines[y - rows.first].weights.empty())
    {
      return;
    }
    const Line &     line = m_Lines[y - rows.first];
    const Coordinate first = line.first + shift;
    sum.first = sum.weights.empty() ? first : sum.first;
    sum.weights.insert(sum.weights.begin(), std::max<Coordinate>(sum.first - first, 0), 0);
    sum.first = std::min(sum.first, first);
    sum.weights.resize(std::max<std::size_t>(sum.weights.size(), first - sum.first + line.weights.size()));
    const auto place = sum.weights.begin() + (first - sum.first);
    std::transform(
      line.weights.begin(), line.weights.end(), place, place, [=](double a, double b) { return factor * a + b; });
  }

  Interval rows;

private:
  std::vector<Line> m_Lines;
};

/** The squared error, against `reference`, of these terms applied to the kernel of a coarse row. */
double
SquaredError(const TrimmedRows & reference, const TrimmedRows & coarseRow, const RowDecimatedSum::Terms & terms)
{
  double square = 0;
  Line   error{};
  for (Coordinate y = std::min(reference.rows.first, coarseRow.rows.first + terms.front().offset[1]);
       y <= std::max(reference.rows.last, coarseRow.rows.last + terms.back().offset[1]);
       ++y)
  {
    CheckInterruption();
    error.weights.clear();
    reference.AddTo(error, y, 0, -1);
    for (const Term & term : terms)
    {
      coarseRow.AddTo(error, y - term.offset[1], term.offset[0], term.weight);
    }
    square += std::transform_reduce(error.weights.begin(), error.weights.end(), error.weights.begin(), 0.0);
  }
  return square;
}

/** The kernel of a coarse row, with its axes in `order`. Adjusts the last factor to correct the kernel's sum. */
Kernel
CoarseRowKernel(Shifts                  copies,
                const Shift &           blur,
                const AxisOrder &       order,
                const DerivativeBasis & bases,
                std::vector<double> &   factors)
{
  copies = ComposePasses({ copies, { blur } });
  for (Shift & copy : copies)
  {
    copy.lines = { copy.lines[order.PlaceOf(0)], copy.lines[order.PlaceOf(1)] };
  }
  return order.Apply(EffectiveKernel(copies, bases, Filled(1), factors));
}
} // namespace

std::optional<Translation>
TranslateOnDecimatedRows(const Detector &        detector,
                         const ReferenceKernel & reference,
                         const Space &           space,
                         const ShiftScheme &     scheme,
                         const DerivativeBasis & bases,
                         double                  tolerance)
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
  const Shift  blur{ 1, { { -1, { rest / 2, 1 - rest, rest / 2 } }, { 0, { 1 } } } };

  // The sigmas along that line, in rows: of a basis image, of a coarse row, and of the whole detector.
  const double base = 1 / std::sqrt(slope * slope / (width[0] * width[0]) + 1 / (width[1] * width[1] - lack));
  const double middle = std::sqrt(base * base + CoarseRowShare * variance);
  const double whole = std::sqrt(base * base + variance);
  const auto   step = static_cast<Coordinate>(LongestStep(base, middle, scheme));
  const auto   longest = static_cast<Coordinate>(LongestStep(middle, whole, scheme));
  if (step < 1 || longest < 2 || Volume(reference.every) > 1)
  {
    return std::nullopt;
  }
  RowDecimatedSum decimated{
    order, longest < 3 * step ? longest : longest / step * step
  }; // a multiple of the step, so that the coarse rows share the rows they read

  Translation       translation{ bases.Factors(detector, space), {}, {}, 0, 0 };
  const Shifts      copies = CopiesOnRows(std::sqrt(CoarseRowShare * variance), 0, step, slope, scheme);
  const TrimmedRows coarseRow(CoarseRowKernel(copies, blur, order, bases, translation.factors));
  const TrimmedRows wanted(order.Apply(reference.kernel));
  const double      square = std::transform_reduce(
    reference.kernel.weights.begin(), reference.kernel.weights.end(), reference.kernel.weights.begin(), 0.0);
  for (Coordinate row = 0; row < decimated.period; ++row)
  {
    const Shifts rowCopies =
      CopiesOnRows(std::sqrt((1 - CoarseRowShare) * variance), -row, decimated.period, slope, scheme);
    RowDecimatedSum::Terms & terms = decimated.rows.emplace_back();
    AppendTerms(terms, rowCopies, 0, 1);
    if (2 * row <= decimated.period) // The other rows mirror these.
    {
      translation.error = std::max(translation.error, std::sqrt(SquaredError(wanted, coarseRow, terms) / square));
    }
    if (!(translation.error <= tolerance))
    {
      return std::nullopt;
    }
    std::for_each(
      terms.begin(), terms.end(), [&](Term & term) { term.offset[1] = (term.offset[1] + row) / decimated.period; });
    decimated.window = WindowOf(rowCopies, decimated.window);
    translation.terms += static_cast<double>(terms.size());
  }
  for (Buffer source = 0; source < translation.factors.size(); ++source)
  {
    AppendTerms(decimated.coarseRow, copies, source, translation.factors[source]);
  }
  AppendTerms(decimated.blur, { blur }, 0, 1);

  translation.terms = (translation.terms + static_cast<double>(decimated.coarseRow.size() + decimated.blur.size())) /
                      static_cast<double>(decimated.period);
  translation.cycles = translation.terms + (order.IsNatural() ? 0 : cost::TransposeVector);
  translation.windows = { decimated.window, blur.Window(), WindowOf(copies) };
  for (Box & window : translation.windows)
  {
    window = order.Apply(window); // A transposition is its own inverse.
  }
  translation.decimated = std::move(decimated);
  return translation;
}
} // namespace itk::fastfiltering
