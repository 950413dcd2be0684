#include "Derivatives/Eigenvalues.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Derivatives/Eigenvalues.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "Derivatives/Scaling.h"

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
/** a b - c d */
template <typename TVector>
HWY_INLINE TVector
Minor(TVector a, TVector b, TVector c, TVector d)
{
  return hn::MulSub(a, b, hn::Mul(c, d));
}

template <typename TVector, typename... TOthers>
HWY_INLINE TVector
SumOfSquares(TVector first, TOthers... others)
{
  TVector sum = hn::Mul(first, first);
  ((sum = hn::MulAdd(others, others, sum)), ...);
  return sum;
}

template <typename T, bool VWhole>
HWY_INLINE void
OfTwoByTwo(const Pixels<T, VWhole> & pixels)
{
  const auto unit = UnitOf(pixels, 3);
  const auto inverse = InverseOf(unit);
  const auto xx = hn::Mul(pixels[0], inverse);
  const auto yy = hn::Mul(pixels[2], inverse);
  const auto mean = hn::Mul(hn::Add(xx, yy), pixels.All(0.5));
  const auto radius = hn::Sqrt(SumOfSquares(hn::Sub(xx, mean), hn::Mul(pixels[1], inverse)));
  pixels.Set(0, hn::Mul(hn::Add(mean, radius), unit));
  pixels.Set(1, hn::Mul(hn::Sub(mean, radius), unit));
}

/** The greatest root of x^3 - 3 x = t, for t from 0 to 2. A cubic is within 1e-4 of it, and Newton's steps square that.
 */
template <typename T, bool VWhole, typename TVector>
HWY_INLINE TVector
GreatestRoot(const Pixels<T, VWhole> & pixels, TVector t)
{
  TVector x = pixels.All(0.002361);
  for (const double coefficient : { -0.020443, 0.165408, 1.732123 })
  {
    x = hn::MulAdd(x, t, pixels.All(coefficient));
  }
  for (std::size_t step = 0; step < (std::is_same_v<T, float> ? 1U : 2U); ++step)
  {
    const TVector excess = hn::MulSub(hn::MulSub(x, x, pixels.All(3)), x, t);
    x = hn::Sub(x, hn::Div(excess, hn::MulSub(hn::Mul(x, pixels.All(3)), x, pixels.All(3))));
  }
  return x;
}

/** The matrix is its mean eigenvalue, plus `spread` times a matrix B with no trace and a squared norm of 6. This gives
 * B, and a quarter of each of the two numbers, which cannot overflow. */
template <typename T, bool VWhole>
HWY_INLINE void
Normalise(const Pixels<T, VWhole> & pixels)
{
  const auto unit = UnitOf(pixels, 6);
  const auto input = [&, inverse = InverseOf(unit)](std::size_t i) HWY_ATTR { return hn::Mul(pixels[i], inverse); };
  const auto mean = hn::Mul(hn::Add(hn::Add(input(0), input(3)), input(5)), pixels.All(1.0 / 3));
  const auto centred = [&](std::size_t i) HWY_ATTR { return hn::Sub(input(i), mean); };
  const auto square = hn::MulAdd(SumOfSquares(centred(0), centred(3), centred(5)),
                                 pixels.All(1.0 / 6),
                                 hn::Mul(SumOfSquares(input(1), input(2), input(4)), pixels.All(1.0 / 3)));
  const auto spread = hn::Sqrt(square);
  const auto factor =
    hn::Div(pixels.All(1), hn::Max(spread, pixels.All(std::pow(std::numeric_limits<T>::epsilon(), 2))));

  pixels.Set(0, hn::Mul(centred(0), factor));
  pixels.Set(1, hn::Mul(input(1), factor));
  pixels.Set(2, hn::Mul(input(2), factor));
  pixels.Set(3, hn::Mul(centred(3), factor));
  pixels.Set(4, hn::Mul(input(4), factor));
  pixels.Set(5, hn::Mul(centred(5), factor));
  pixels.Set(6, hn::Mul(hn::Mul(mean, pixels.All(0.25)), unit));
  pixels.Set(7, hn::Mul(hn::Mul(spread, pixels.All(0.25)), unit));
}

/** The eigenvalues of B solve x^3 - 3 x = det B.
 *
 * Two of those roots are close in every tube, where the usual formula loses half of the digits. So we take only the
 * lone root from the cubic. The other two lie evenly about minus half of it, and their gap is the norm of what is left
 * of B without that mean and without the lone root's own part. */
template <typename T, bool VWhole>
HWY_INLINE void
OfNormalised(const Pixels<T, VWhole> & pixels)
{
  const auto xx = pixels[0];
  const auto xy = pixels[1];
  const auto xz = pixels[2];
  const auto yy = pixels[3];
  const auto yz = pixels[4];
  const auto zz = pixels[5];
  const auto determinant =
    hn::MulAdd(xx, Minor(yy, zz, yz, yz), hn::MulAdd(xy, Minor(yz, xz, xy, zz), hn::Mul(xz, Minor(xy, yz, yy, xz))));
  const auto lone = hn::CopySignToAbs(GreatestRoot(pixels, hn::Min(hn::Abs(determinant), pixels.All(2))), determinant);
  const auto half = hn::Mul(lone, pixels.All(0.5));

  // The adjugate of B - lone is 3 (lone^2 - 1) times the projection on the lone root's eigenvector.
  const auto share = hn::Div(half, hn::MulSub(lone, lone, pixels.All(1)));
  const auto a = hn::Sub(xx, lone);
  const auto b = hn::Sub(yy, lone);
  const auto c = hn::Sub(zz, lone);
  const auto diagonal = SumOfSquares(hn::NegMulAdd(share, Minor(b, c, yz, yz), hn::Add(xx, half)),
                                     hn::NegMulAdd(share, Minor(a, c, xz, xz), hn::Add(yy, half)),
                                     hn::NegMulAdd(share, Minor(a, b, xy, xy), hn::Add(zz, half)));
  const auto across = SumOfSquares(hn::NegMulAdd(share, Minor(xz, yz, xy, c), xy),
                                   hn::NegMulAdd(share, Minor(xy, yz, xz, b), xz),
                                   hn::NegMulAdd(share, Minor(xy, xz, yz, a), yz));
  const auto halfGap = hn::Min(hn::Sqrt(hn::MulAdd(diagonal, pixels.All(0.5), across)), pixels.All(1));

  const auto upper = hn::Sub(halfGap, half);
  const auto lower = hn::Neg(hn::Add(halfGap, half));
  const auto set = [&](std::size_t output, auto root)
                     HWY_ATTR { pixels.Set(output, hn::Mul(hn::MulAdd(root, pixels[7], pixels[6]), pixels.All(4))); };
  set(0, hn::Max(lone, upper));
  set(1, hn::Clamp(lone, lower, upper));
  set(2, hn::Min(lone, lower));
}

PixelFunction
ClosedForm(unsigned dimension)
{
  // Two short chains of dependent operations overlap from one vector to the next, where one long chain would stall.
  return dimension == 2
           ? Vectorised("their eigenvalues", 3, 2, [](const auto & pixels) HWY_ATTR { OfTwoByTwo(pixels); })
           : Then(Vectorised("", 6, 8, [](const auto & pixels) HWY_ATTR { Normalise(pixels); }),
                  Vectorised("their eigenvalues", 8, 3, [](const auto & pixels) HWY_ATTR { OfNormalised(pixels); }));
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
namespace
{
HWY_EXPORT(ClosedForm);

using Matrix = PerAxis<PerAxis<double>>;

/** Turns the axes p and q so that their entry is zero. */
void
Rotate(Matrix & matrix, unsigned size, unsigned p, unsigned q)
{
  const double cotangent = (matrix[q][q] - matrix[p][p]) / (2 * matrix[p][q]); // of twice the angle
  const double tangent = std::copysign(1.0, cotangent) / (std::abs(cotangent) + std::sqrt(cotangent * cotangent + 1));
  const double cosine = 1 / std::sqrt(tangent * tangent + 1);
  matrix[p][p] -= tangent * matrix[p][q];
  matrix[q][q] += tangent * matrix[p][q];
  matrix[p][q] = matrix[q][p] = 0;
  for (unsigned r = 0; r < size; ++r)
  {
    if (const double before = matrix[r][p]; r != p && r != q)
    {
      matrix[r][p] = matrix[p][r] = cosine * (before - tangent * matrix[r][q]);
      matrix[r][q] = matrix[q][r] = cosine * (matrix[r][q] + tangent * before);
    }
  }
}

/** Jacobi's method: it rotates until every entry off the diagonal is negligible. */
PerAxis<double>
ByRotations(Matrix matrix, unsigned size, double negligible)
{
  for (bool turned = true; std::exchange(turned, false);)
  {
    for (unsigned p = 0; p < size; ++p)
    {
      for (unsigned q = p + 1; q < size; ++q)
      {
        if (std::abs(matrix[p][q]) > negligible)
        {
          Rotate(matrix, size, p, q);
          turned = true;
        }
      }
    }
  }
  PerAxis<double> values{};
  for (unsigned p = 0; p < size; ++p)
  {
    values[p] = matrix[p][p];
  }
  std::partial_sort(values.begin(), values.begin() + size, values.begin() + size, std::greater());
  return values;
}

template <typename T>
void
OfAnySize(unsigned size, const T * const * inputs, T * const * outputs, Coordinate x)
{
  double     greatest = std::numeric_limits<double>::min();
  bool       isFinite = true;
  const auto count = size * (size + 1) / 2;
  std::for_each_n(inputs, count, [&](const T * row) {
    greatest = std::max<double>(greatest, std::abs(row[x]));
    isFinite = isFinite && std::isfinite(row[x]);
  });
  Matrix matrix{};
  for (unsigned p = 0; p < size && isFinite; ++p)
  {
    for (unsigned q = p; q < size; ++q)
    {
      matrix[p][q] = matrix[q][p] = (*inputs++)[x] / greatest;
    }
  }
  const PerAxis<double> values = ByRotations(matrix, size, std::numeric_limits<T>::epsilon() / 8);
  for (unsigned p = 0; p < size; ++p)
  {
    outputs[p][x] = isFinite ? static_cast<T>(values[p] * greatest) : std::numeric_limits<T>::quiet_NaN();
  }
}
} // namespace

PixelFunction
Eigenvalues(unsigned dimension)
{
  if (dimension == 2 || dimension == 3)
  {
    return HWY_DYNAMIC_DISPATCH(ClosedForm)(dimension);
  }
  const auto onRows = [dimension](const auto * const * inputs, auto * const * outputs, Coordinate width) {
    for (Coordinate x = 0; x < width; ++x)
    {
      OfAnySize(dimension, inputs, outputs, x);
    }
  };
  return { "their eigenvalues", dimension * (dimension + 1) / 2, dimension, { onRows, onRows } };
}
} // namespace itk::fastfiltering
#endif
