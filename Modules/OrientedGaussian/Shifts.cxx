#include "OrientedGaussian/Shifts.h"
#include "Core/Interruption.h"

#include <cmath>
#include <numeric>

namespace itk::fastfiltering
{
namespace
{
using Line = AxisFilter::Phase;

/** The weights on the input that equal a spline over the phases of a basis image. */
Line
OnInput(const Line & spline, const DerivativeBasis & bases, unsigned axis, Coordinate order)
{
  const Coordinate phases = bases.phases[axis];
  const Coordinate stride = bases.strides[axis];
  const Interval   window = bases.Window().Along(axis);
  Line             line{ stride * FloorDivide(spline.first, phases) + window.first,
             std::vector<double>(stride * (spline.weights.size() - 1) + window.Size() + 1) };
  Coordinate       place = spline.first;
  for (const double weight : spline.weights)
  {
    const Line & base = bases.Line(axis, order, Modulo(place, phases));
    double *     sum = &line.weights[stride * FloorDivide(place++, phases) + base.first - line.first];
    std::transform(
      base.weights.begin(), base.weights.end(), sum, sum, [=](double a, double b) { return weight * a + b; });
  }
  return line;
}

Line
Subsampled(const Line & line, Coordinate every)
{
  Line samples{ CeilDivide(line.first, every), {} };
  samples.weights.reserve(line.weights.size() / every + 1);
  for (std::size_t i = samples.first * every - line.first; i < line.weights.size(); i += every)
  {
    samples.weights.push_back(line.weights[i] * static_cast<double>(every));
  }
  return samples;
}
} // namespace

Line
Spline(unsigned degree, double place)
{
  const double shifted = place + (degree + 1) / 2.0;
  const double fraction = shifted - std::floor(shifted);
  Line         line{ static_cast<Coordinate>(std::floor(shifted)) - degree, std::vector<double>(degree + 1) };
  line.weights[0] = 1;
  for (unsigned k = 1; k <= degree; ++k) // the recurrence of Cox and de Boor
  {
    for (unsigned j = k + 1; j-- > 0;)
    {
      line.weights[j] =
        ((j > 0 ? line.weights[j - 1] : 0) * (fraction + k - j) + line.weights[j] * (1 - fraction + j)) / k;
    }
  }
  return line;
}

Line
Convolved(const Line & a, const Line & b)
{
  Line both{ a.first + b.first, std::vector<double>(a.weights.size() + b.weights.size() - 1) };
  for (std::size_t i = 0; i < a.weights.size(); ++i)
  {
    for (std::size_t j = 0; j < b.weights.size(); ++j)
    {
      both.weights[i + j] += a.weights[i] * b.weights[j];
    }
  }
  return both;
}

Box
Shift::Window() const
{
  Box box;
  for (unsigned axis = 0; axis < lines.size(); ++axis)
  {
    box.start[axis] = lines[axis].first;
    box.size[axis] = static_cast<Coordinate>(lines[axis].weights.size());
  }
  return box;
}

double
Shift::Product(const Index & position, unsigned firstAxis) const
{
  double product = 1;
  for (unsigned axis = firstAxis; axis < lines.size(); ++axis)
  {
    product *= lines[axis].weights[position[axis] - lines[axis].first];
  }
  return product;
}

Shifts
ComposePasses(const std::vector<Shifts> & passes)
{
  Shifts all = passes.front();
  for (auto pass = passes.begin() + 1; pass != passes.end(); ++pass)
  {
    Shifts product;
    for (const Shift & a : all)
    {
      CheckInterruption();
      for (const Shift & b : *pass)
      {
        product.push_back({ a.weight * b.weight, a.lines });
        std::transform(a.lines.begin(), a.lines.end(), b.lines.begin(), product.back().lines.begin(), Convolved);
      }
    }
    all = std::move(product);
  }
  return all;
}

Kernel
EffectiveKernel(const Shifts &          shifts,
                const DerivativeBasis & bases,
                const Index &           every,
                std::vector<double> &   factors,
                bool                    between)
{
  const std::vector<Index> & orders = bases.Orders();
  std::vector<Shift>         products;
  std::vector<double>        sums(orders.size());
  Box                        window;
  for (const Shift & shift : shifts)
  {
    CheckInterruption();
    for (std::size_t base = 0; base < orders.size(); ++base)
    {
      Shift & product = products.emplace_back(Shift{ shift.weight, {} });
      double  sum = shift.weight;
      for (unsigned axis = 0; axis < shift.lines.size(); ++axis)
      {
        const Coordinate stride = bases.strides[axis];
        const Coordinate past = between ? stride / 2 : 0;
        const Line       expansion =
          stride > 1 ? Spline(3, static_cast<double>(past) / static_cast<double>(stride)) : Line{ 0, { 1 } };
        Line & line =
          product.lines.emplace_back(OnInput(Convolved(shift.lines[axis], expansion), bases, axis, orders[base][axis]));
        line.first -= past;
        sum *= std::accumulate(line.weights.begin(), line.weights.end(), 0.0);
        line = Subsampled(line, every[axis]);
      }
      sums[base] += sum;
      window = Hull(window, product.Window());
    }
  }
  if (orders.back() == Index{})
  {
    factors.back() =
      (orders.size() == 1 ? 1 : -std::inner_product(sums.begin(), sums.end() - 1, factors.begin(), 0.0)) / sums.back();
  }
  Kernel      kernel{ window, std::vector<double>(Volume(window.size)) };
  const Index strides = DenseStrides(window.size);
  for (std::size_t i = 0; i < products.size(); ++i)
  {
    CheckInterruption();
    const Shift &               product = products[i];
    const std::vector<double> & row = product.lines[0].weights;
    const double                scale = product.weight * factors[i % orders.size()];
    ForEachPosition(product.Window(), 1, [&](const Index & offset) {
      double * sum = &kernel.weights[Dot(offset - window.start, strides)];
      std::transform(
        row.begin(), row.end(), sum, sum, [factor = scale * product.Product(offset, 1)](double a, double b) {
          return factor * a + b;
        });
    });
  }
  return kernel;
}

double
RootMeanSquareError(const Kernel & reference, const Kernel & approximation)
{
  const auto square = [](const Kernel & kernel) {
    return std::inner_product(kernel.weights.begin(), kernel.weights.end(), kernel.weights.begin(), 0.0);
  };
  const Box window = Hull(reference.window, approximation.window);
  Kernel    error = reference.Padded(window);
  CheckInterruption();
  const Kernel other = approximation.Padded(window);
  std::transform(
    error.weights.begin(), error.weights.end(), other.weights.begin(), error.weights.begin(), std::minus<>());
  return square(error) > 0 ? std::sqrt(square(error) / square(reference)) : 0;
}
} // namespace itk::fastfiltering
