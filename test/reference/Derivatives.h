#pragma once

#include "reference/Hierarchy.h"

#include <numeric>

/** Gaussian derivatives one by one, and functions of them pixel by pixel. */
namespace reference
{
using Values = std::vector<double>;

/** The sampled derivative, made exact for a polynomial of its order. That matters below a sigma of one pixel. */
inline Field
ExactDerivativeAlong(Field field, unsigned axis, double sigma, unsigned order)
{
  const auto   radius = static_cast<Coordinate>(8 * sigma + 1);
  const Values smooth = GaussianWeights(sigma, 0, -radius, radius);
  Values       weights = GaussianWeights(sigma, order, -radius, radius);
  const double excess = order == 2 ? std::accumulate(weights.begin(), weights.end(), 0.0) : 0;
  double       moment = 0;
  for (Coordinate x = -radius; x <= radius; ++x)
  {
    moment += (weights[x + radius] -= excess * smooth[x + radius]) * std::pow(x, order) / std::max(order, 1U);
  }
  return AlongAxis(
    std::move(field), axis, Row(weights).Mapped([=](double weight) { return weight / moment; }).values, -radius);
}

/** A Gaussian in physical units, on images that go on by one border rule. */
struct ScaleSpace
{
  /** Axis by axis within the image, since the border of one axis does not care about the others. */
  [[nodiscard]] Array
  Derivative(Array image, const Index & orders, const Box & part) const
  {
    for (unsigned axis = 0; axis < sigma.size(); ++axis)
    {
      const auto order = static_cast<unsigned>(orders[axis]);
      image = Array(image.box.With(axis, part.Along(axis)),
                    ExactDerivativeAlong(Extended(image, border), axis, sigma[axis] / spacing[axis], order),
                    image.components)
                .Mapped([&](double value) { return value / std::pow(spacing[axis], order); });
    }
    return image;
  }

  /** The gradient, or the upper triangle of the Hessian. */
  [[nodiscard]] Array
  All(const Array & image, unsigned order, const Box & part) const
  {
    std::vector<Array> all;
    for (unsigned row = 0; row < sigma.size(); ++row)
    {
      for (unsigned column = row; column < (order == 2 ? sigma.size() : row + 1); ++column)
      {
        Index orders{};
        orders[row] += 1;
        orders[column] += order - 1;
        all.push_back(Derivative(image, orders, part));
      }
    }
    return { part, [&](const Index & at, Coordinate i) { return all[i](at); }, static_cast<Coordinate>(all.size()) };
  }

  [[nodiscard]] ScaleSpace
  Times(double factor) const
  {
    return { Row(sigma).Mapped([=](double value) { return value * factor; }).values, spacing, border };
  }

  Values     sigma;
  Values     spacing;
  BorderRule border;
};

inline Array
EachPixel(const Array & image, const std::function<Values(const Values &)> & function)
{
  Values results;
  for (auto pixel = image.values.begin(); pixel != image.values.end(); pixel += image.components)
  {
    const Values own = function({ pixel, pixel + image.components });
    results.insert(results.end(), own.begin(), own.end());
  }
  return { image.box, results };
}

/** The components of the first, and then those of the second. */
inline Array
Joined(const Array & first, const Array & second)
{
  const auto field = [&](const Index & at, Coordinate i) {
    return i < first.components ? first(at, i) : second(at, i - first.components);
  };
  return { first.box, field, first.components + second.components };
}

inline std::vector<Values>
MatrixOf(const Values & triangle)
{
  const auto          size = static_cast<std::size_t>(std::sqrt(2 * triangle.size()));
  std::vector<Values> matrix(size, Values(size));
  auto                entry = triangle.begin();
  for (std::size_t row = 0; row < size; ++row)
  {
    for (std::size_t column = row; column < size; ++column)
    {
      matrix[row][column] = matrix[column][row] = *entry++;
    }
  }
  return matrix;
}

/** Turns two axes of a symmetric matrix, which keeps its eigenvalues. */
inline void
Turn(std::vector<Values> & matrix, std::size_t p, std::size_t q, double angle)
{
  const auto turn = [cosine = std::cos(angle), sine = std::sin(angle)](double & a, double & b) {
    b = sine * std::exchange(a, cosine * a - sine * b) + cosine * b;
  };
  for (Values & row : matrix)
  {
    turn(row[p], row[q]);
  }
  for (std::size_t column = 0; column < matrix.size(); ++column)
  {
    turn(matrix[p][column], matrix[q][column]);
  }
}

inline Values
Diagonal(const std::vector<Values> & matrix)
{
  Values diagonal;
  std::for_each(matrix.begin(), matrix.end(), [&](const Values & row) { diagonal.push_back(row[diagonal.size()]); });
  return diagonal;
}

/** From the greatest down. */
inline Values
EigenvaluesOf(const Values & triangle)
{
  std::vector<Values> matrix = MatrixOf(triangle);
  for (std::size_t turn = 0; turn < 6 * matrix.size() * matrix.size(); ++turn)
  {
    const std::size_t p = turn / matrix.size() % matrix.size();
    if (const std::size_t q = turn % matrix.size(); p < q && matrix[p][q] != 0)
    {
      Turn(matrix, p, q, std::atan(2 * matrix[p][q] / (matrix[q][q] - matrix[p][p])) / 2);
    }
  }
  Values values = Diagonal(matrix);
  std::sort(values.rbegin(), values.rend());
  return values;
}

inline Values
LengthOf(const Values & vector)
{
  return { std::sqrt(std::inner_product(vector.begin(), vector.end(), vector.begin(), 0.0)) };
}

inline Values
TraceOf(const Values & triangle)
{
  const Values diagonal = Diagonal(MatrixOf(triangle));
  return { std::accumulate(diagonal.begin(), diagonal.end(), 0.0) };
}

/** For bright objects of so many dimensions. */
inline double
SatoOf(const Values & eigenvalues, unsigned objectDimension)
{
  const double across = -eigenvalues[objectDimension];
  double       measure = std::max(across, 0.0);
  for (unsigned i = 0; i < objectDimension && across > 0; ++i)
  {
    measure *= std::exp(-std::pow(eigenvalues[i] / ((eigenvalues[i] <= 0 ? 0.5 : 2) * across), 2) / 2);
  }
  return measure;
}

/** All six features at one scale. */
inline Array
FeaturesOf(const Array & image, const ScaleSpace & space, const Box & part)
{
  const Array products = EachPixel(space.Times(0.5).All(image, 1, image.box), [](const Values & gradient) {
    Values triangle;
    for (auto row = gradient.begin(); row != gradient.end(); ++row)
    {
      std::transform(row, gradient.end(), std::back_inserter(triangle), [=](double value) { return *row * value; });
    }
    return triangle;
  });
  const Array smoothed = space.Derivative(image, {}, part);
  const Array hessian = space.All(image, 2, part);
  const Array difference = EachPixel(Joined(smoothed, space.Times(1.6).Derivative(image, {}, part)),
                                     [](const Values & pair) { return Values{ pair[0] - pair[1] }; });
  Array       stack = smoothed;
  for (const Array & feature : { EachPixel(space.All(image, 1, part), LengthOf),
                                 EachPixel(hessian, TraceOf),
                                 difference,
                                 EachPixel(hessian, EigenvaluesOf),
                                 EachPixel(space.Derivative(products, {}, part), EigenvaluesOf) })
  {
    stack = Joined(stack, feature);
  }
  return stack;
}
} // namespace reference
