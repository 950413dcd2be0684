#include "Hierarchical/Cascade.h"

#include <cmath>

namespace itk::fastfiltering
{
namespace
{
/** Burt's generating kernel with a = 3/8. Its levels are cubic B-splines. */
constexpr std::array<double, 5> Generator{ 1 / 16.0, 4 / 16.0, 6 / 16.0, 4 / 16.0, 1 / 16.0 };

/** Fits lines of one length by copies of the generator on every second sample, in the least-squares sense. */
class LineFit
{
public:
  explicit LineFit(std::size_t length)
    : m_Rows((length - Generator.size()) / 2 + 1)
  {
    // Cholesky's factor of the normal equations, whose five diagonals are (1 28 70 28 1) / 256.
    for (std::size_t i = 0; i < m_Rows.size(); ++i)
    {
      Row & row = m_Rows[i];
      row.secondSubdiagonal = i < 2 ? 0 : 1 / 256.0 / m_Rows[i - 2].diagonal;
      row.subdiagonal =
        i < 1 ? 0 : (28 / 256.0 - row.secondSubdiagonal * m_Rows[i - 1].subdiagonal) / m_Rows[i - 1].diagonal;
      row.diagonal =
        std::sqrt(70 / 256.0 - row.subdiagonal * row.subdiagonal - row.secondSubdiagonal * row.secondSubdiagonal);
    }
  }

  [[nodiscard]] std::size_t
  Count() const
  {
    return m_Rows.size();
  }

  /** Writes the weights of the copies, and leaves the error in `fine`. Both have this stride. */
  void
  Fit(double * fine, double * coarse, std::size_t stride) const
  {
    const std::size_t count = Count();
    for (std::size_t i = 0; i < count; ++i)
    {
      double sum = 0;
      for (std::size_t tap = 0; tap < Generator.size(); ++tap)
      {
        sum += Generator[tap] * fine[(2 * i + tap) * stride];
      }
      sum -= i < 1 ? 0 : m_Rows[i].subdiagonal * coarse[(i - 1) * stride];
      sum -= i < 2 ? 0 : m_Rows[i].secondSubdiagonal * coarse[(i - 2) * stride];
      coarse[i * stride] = sum / m_Rows[i].diagonal;
    }
    for (std::size_t i = count; i-- > 0;)
    {
      double & weight = coarse[i * stride];
      weight -= i + 1 < count ? m_Rows[i + 1].subdiagonal * coarse[(i + 1) * stride] : 0;
      weight -= i + 2 < count ? m_Rows[i + 2].secondSubdiagonal * coarse[(i + 2) * stride] : 0;
      weight /= m_Rows[i].diagonal;
      for (std::size_t tap = 0; tap < Generator.size(); ++tap)
      {
        fine[(2 * i + tap) * stride] -= Generator[tap] * weight;
      }
    }
  }

private:
  struct Row
  {
    double secondSubdiagonal;
    double subdiagonal;
    double diagonal;
  };

  std::vector<Row> m_Rows;
};

/** The kernel at half the resolution along an axis, and the norm of the residual. */
std::pair<Kernel, double>
Halve(Kernel fine, unsigned axis)
{
  const auto    length = static_cast<std::size_t>(fine.window.size[axis]);
  const auto    stride = static_cast<std::size_t>(DenseStrides(fine.window.size)[axis]);
  const LineFit fit(length);
  Kernel        coarse{ fine.window, std::vector<double>(fine.weights.size() / length * fit.Count()) };
  coarse.window.size[axis] = static_cast<Coordinate>(fit.Count());
  for (std::size_t slab = 0; slab < fine.weights.size() / length / stride; ++slab)
  {
    for (std::size_t line = 0; line < stride; ++line)
    {
      fit.Fit(
        &fine.weights[slab * length * stride + line], &coarse.weights[slab * fit.Count() * stride + line], stride);
    }
  }
  return { std::move(coarse), fine.Norm() };
}

/** Adds the levels along one axis, with taps 1, 2, ... `spread` / 2 apart. `shift` offsets the result. */
Buffer
AddLevels(StencilGraph & graph, Buffer source, unsigned axis, Coordinate spread, Coordinate shift)
{
  for (Coordinate step = 1; step < spread; step *= 2, shift = 0)
  {
    std::vector<double> weights((Generator.size() - 1) * step + 1);
    for (std::size_t tap = 0; tap < Generator.size(); ++tap)
    {
      weights[tap * step] = Generator[tap];
    }
    source = graph.AddAxisPass(source, axis, shift - 2 * step, weights);
  }
  return source;
}
} // namespace

std::optional<StencilGraph>
CascadeGraph(const ErrorBudget & budget, Approximation approximateCoarse)
{
  // A level has unit sum and no negative weight, so it magnifies no error, and the errors at worst add up.
  const double allowed = budget.tolerance * budget.kernel.Norm();
  double       spent = 0;
  Kernel       coarse = budget.kernel;
  Index        spread = Filled(1);
  for (Index open = coarse.window.size; *std::max_element(open.begin(), open.end()) >= 9;)
  {
    const auto axis = static_cast<unsigned>(std::max_element(open.begin(), open.end()) - open.begin());
    auto [halved, error] = Halve(coarse, axis);
    open[axis] = 0;
    if (spent + error <= 0.7 * allowed)
    {
      spent += error;
      coarse = std::move(halved);
      spread[axis] *= 2;
      open[axis] = coarse.window.size[axis];
    }
  }
  if (spread == Filled(1))
  {
    return std::nullopt;
  }

  Index shift{};
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    const Coordinate first = budget.kernel.window.start[axis] + 2 * (spread[axis] - 1);
    coarse.window.start[axis] = FloorDivide(first, spread[axis]);
    shift[axis] = Modulo(first, spread[axis]);
  }
  const double deficit = budget.kernel.Sum() - coarse.Sum();
  coarse.AddScaledMagnitudes(deficit / coarse.Norm());
  const double                      left = (allowed - spent - std::abs(deficit)) / coarse.Norm();
  const std::optional<StencilGraph> inner =
    approximateCoarse({ coarse, std::max(left, 0.0), budget.slack, budget.mostTerms });
  if (!inner)
  {
    return std::nullopt;
  }

  // Levels across planes come first, so that one ring buffer serves all later stages. Levels within a plane come last,
  // where they need the least halo.
  StencilGraph graph;
  Buffer       buffer = InputBuffer;
  for (unsigned axis = MaximumDimension - 1; axis > 1; --axis)
  {
    buffer = AddLevels(graph, buffer, axis, spread[axis], shift[axis]);
  }
  buffer = graph.Append(*inner, buffer, spread);
  for (const unsigned axis : { 1U, 0U })
  {
    buffer = AddLevels(graph, buffer, axis, spread[axis], shift[axis]);
  }
  return graph;
}
} // namespace itk::fastfiltering
