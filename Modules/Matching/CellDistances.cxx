#include "Matching/CellDistances.h"
#include "Core/Dispatch.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Matching/CellDistances.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
namespace hn = hwy::HWY_NAMESPACE;

template <typename T>
using Vector = hn::Vec<hn::ScalableTag<T>>;

/** Whatever overflows is at least so far from any pattern. */
template <typename T>
HWY_INLINE Vector<T>
Huge()
{
  return hn::Set(hn::ScalableTag<T>(), std::sqrt(std::numeric_limits<T>::max()) / T(1e6));
}

/** The image's means are counted from its first cell's, `base`. They sum to `sum`, and the squares of its features to
 * `squares`. `product` is that of its features with the pattern's. */
template <typename T>
HWY_INLINE Vector<T>
Distance(const DistanceJob<T> &       job,
         hn::Mask<hn::ScalableTag<T>> isFlat,
         Vector<T>                    base,
         Vector<T>                    sum,
         Vector<T>                    squares,
         Vector<T>                    product,
         Vector<T>                    patternLevel,
         Vector<T>                    patternSquares)
{
  const hn::ScalableTag<T> d;
  const auto               set = [&](T value) HWY_ATTR { return hn::Set(d, value); };
  const auto               count = static_cast<T>(job.cells.size());
  const auto               lift = hn::Mul(sum, set(1 / count));
  const auto               spread = hn::NegMulAdd(lift, sum, squares);

  // Features that are off by e shorten a squared distance D by at most D / 128 + 128 e^2.
  constexpr T share = T{ 1 } / 128;
  const auto  drift = hn::Mul(hn::Abs(base), set(job.drift));
  const auto  driftError = hn::Mul(hn::Mul(drift, drift), set(count / share));
  const auto  error = hn::MulAdd(squares, set(job.rounding), hn::IfThenZeroElse(isFlat, driftError));
  auto        square = hn::Mul(patternSquares, set(1 - job.rounding));
  if (job.metric == Metric::NormalizedCorrelation)
  {
    // The distance from the ray of the image's positive multiples.
    const auto positive = hn::ZeroIfNegative(product);
    const auto explained = hn::MulAdd(positive, positive, hn::Mul(hn::Mul(error, set(4)), patternSquares));
    const auto fitted = hn::Sub(square, hn::Div(explained, hn::Abs(spread)));
    square = hn::IfThenElse(isFlat, square, hn::IfThenElseZero(hn::Gt(spread, error), fitted));
  }
  else
  {
    square = hn::NegMulAdd(product, set(2), hn::Add(square, hn::Sub(spread, error)));
  }
  if (job.metric == Metric::SquaredDifference)
  {
    const auto gap = hn::Add(hn::Sub(base, patternLevel), lift);
    const auto gapError = hn::MulAdd(hn::Abs(patternLevel), set(std::numeric_limits<T>::epsilon()), drift);
    const auto leastGap = hn::ZeroIfNegative(hn::Sub(hn::Abs(gap), gapError));
    square = hn::MulAdd(hn::Mul(leastGap, leastGap), set(count), square);
  }
  const auto huge = Huge<T>();
  const auto distance = hn::Sqrt(hn::ZeroIfNegative(hn::Mul(square, set((1 - share) / count))));
  return hn::IfThenElse(hn::And(hn::Lt(distance, huge), hn::IsFinite(error)), distance, huge);
}

/** For plain squared differences, which need only one sum. Four vectors share each feature. */
template <typename T>
T
DifferencesAlongRow(const DistanceJob<T> & job,
                    const CellTable<T> &   table,
                    Coordinate             offset,
                    Coordinate             width,
                    T *                    distances)
{
  const hn::ScalableTag<T> d;
  const auto               lanes = static_cast<Coordinate>(hn::Lanes(d));
  const auto               count = static_cast<T>(job.cells.size());
  const T                  level = table.levels[0];
  const T error = (job.drift + 2 * std::numeric_limits<T>::epsilon()) * (std::abs(level) + std::sqrt(table.squares[0]));
  auto    least = hn::Inf(d);
  for (Coordinate x = 0; x < width; x += 4 * lanes)
  {
    const T * feature = table.features.data();
    auto      a = hn::Zero(d);
    auto      b = a;
    auto      c = a;
    auto      e = a;
    for (const Coordinate cell : job.cells)
    {
      const T * const means = job.means + offset + x + cell;
      const auto      wanted = hn::Set(d, *feature++ + level);
      const auto      add = [&](Coordinate vector, Vector<T> & squares) HWY_ATTR {
        const auto difference = hn::Sub(wanted, hn::LoadU(d, means + vector * lanes));
        squares = hn::MulAdd(difference, difference, squares);
      };
      add(0, a), add(1, b), add(2, c), add(3, e);
    }
    const auto store = [&](Coordinate vector, Vector<T> squares) HWY_ATTR {
      const auto root = hn::Sqrt(hn::Mul(squares, hn::Set(d, (1 - job.rounding) / count)));
      const auto distance = hn::IfThenElse(hn::Lt(root, Huge<T>()), hn::Sub(root, hn::Set(d, error)), Huge<T>());
      hn::StoreU(distance, d, distances + x + vector * lanes);
      least = hn::Min(
        least, hn::IfThenElse(hn::FirstN(d, std::max<Coordinate>(width - x - vector * lanes, 0)), distance, least));
    };
    store(0, a), store(1, b), store(2, c), store(3, e);
  }
  return hn::ReduceMin(d, least);
}

template <typename T>
T
AlongRow(const DistanceJob<T> & job, const CellTable<T> & table, Coordinate offset, Coordinate width, T * distances)
{
  if (job.metric == Metric::SquaredDifference)
  {
    return DifferencesAlongRow(job, table, offset, width, distances);
  }
  const hn::ScalableTag<T> d;
  const Coordinate * const cells = job.cells.data();
  const T * const          features = table.features.data();
  auto                     least = hn::Inf(d);
  for (Coordinate x = 0; x < width; x += hn::Lanes(d))
  {
    // Two sets of sums alternate, to hide the latency.
    const T * const means = job.means + offset + x;
    const auto      base = hn::LoadU(d, means + cells[0]);
    auto            sum = hn::Zero(d);
    auto            squares = sum;
    auto            product = sum;
    auto            otherSum = sum;
    auto            otherSquares = sum;
    auto            otherProduct = sum;
    for (std::size_t i = job.cells.size() % 2; i < job.cells.size(); i += 2) // The first cell adds nothing.
    {
      const auto mean = hn::Sub(hn::LoadU(d, means + cells[i]), base);
      const auto other = hn::Sub(hn::LoadU(d, means + cells[i + 1]), base);
      sum = hn::Add(sum, mean);
      squares = hn::MulAdd(mean, mean, squares);
      product = hn::MulAdd(mean, hn::Set(d, features[i]), product);
      otherSum = hn::Add(otherSum, other);
      otherSquares = hn::MulAdd(other, other, otherSquares);
      otherProduct = hn::MulAdd(other, hn::Set(d, features[i + 1]), otherProduct);
    }
    squares = hn::Add(squares, otherSquares);
    auto variation = squares;
    for (std::size_t i = 0; i < job.cells.size() && !hn::AllFalse(d, hn::Eq(squares, hn::Zero(d))); ++i)
    {
      variation = hn::Add(variation, hn::LoadU(d, job.deviations + offset + x + cells[i]));
    }
    const auto distance = Distance(job,
                                   hn::Eq(variation, hn::Zero(d)),
                                   base,
                                   hn::Add(sum, otherSum),
                                   squares,
                                   hn::Add(product, otherProduct),
                                   hn::Set(d, table.levels[0]),
                                   hn::Set(d, table.squares[0]));
    hn::StoreU(distance, d, distances + x);
    least = hn::Min(least, hn::IfThenElse(hn::FirstN(d, width - x), distance, least));
  }
  return hn::ReduceMin(d, least);
}

template <typename T>
void
ToEach(const DistanceJob<T> & job, const CellTable<T> & table, Coordinate offset, T * distances)
{
  const hn::ScalableTag<T> d;
  const auto               pitch = table.pitch;
  const auto               base = hn::Set(d, job.means[offset + job.cells[0]]);
  auto                     sum = hn::Zero(d);
  auto                     squares = sum;
  const auto               lanes = static_cast<Coordinate>(hn::Lanes(d));
  const auto               multiply = [&](auto isFirst, auto isPair, Coordinate x) HWY_ATTR {
    // A pair of vectors shares the image's features. The last pair may overlap the one before.
    const Coordinate otherX = x + lanes;
    auto             product = hn::Zero(d);
    auto             otherProduct = product;
    const T *        features = table.features.data();
    for (const Coordinate cell : job.cells)
    {
      const auto mean = hn::Sub(hn::Set(d, job.means[offset + cell]), base);
      const auto deviation = hn::Set(d, job.deviations[offset + cell]);
      const auto termsAt = [&](Coordinate place) HWY_ATTR {
        return hn::MulAdd(
          mean, hn::LoadU(d, features + place), hn::Mul(deviation, hn::LoadU(d, features + pitch + place)));
      };
      if constexpr (isFirst)
      {
        sum = hn::Add(sum, mean);
        squares = hn::Add(squares, hn::MulAdd(mean, mean, hn::Mul(deviation, deviation)));
      }
      product = hn::Add(product, termsAt(x));
      otherProduct = isPair ? hn::Add(otherProduct, termsAt(otherX)) : otherProduct;
      features += 2 * pitch;
    }
    const auto store = [&](Vector<T> terms, Coordinate place) HWY_ATTR {
      hn::StoreU(Distance(job,
                          hn::Eq(squares, hn::Zero(d)),
                          base,
                          sum,
                          squares,
                          terms,
                          hn::LoadU(d, &table.levels[place]),
                          hn::LoadU(d, &table.squares[place])),
                 d,
                 distances + place);
    };
    store(product, x);
    isPair ? store(otherProduct, otherX) : void();
  };
  pitch > lanes ? multiply(std::true_type(), std::true_type(), 0) : multiply(std::true_type(), std::false_type(), 0);
  for (Coordinate x = 2 * lanes; x < pitch; x += 2 * lanes)
  {
    multiply(std::false_type(), std::true_type(), std::min(x, pitch - 2 * lanes));
  }
}

template <typename T>
CellDistances<T>
SelectCellDistances()
{
  return { AlongRow<T>, ToEach<T> };
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
FASTFILTERING_DISPATCH(CellDistances, CellDistancesFor, SelectCellDistances);
} // namespace itk::fastfiltering
#endif
