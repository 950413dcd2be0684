#include "Convolution/LowRank.h"
#include "Reshuffling/Runs.h"

#include <cmath>
#include <numeric>
#include <utility>

namespace itk::fastfiltering
{
namespace
{
using Vector = std::vector<double>;

constexpr std::size_t MostRank = 24;

double
Inner(const double * a, const double * b, std::size_t count)
{
  return std::transform_reduce(a, a + count, b, 0.0);
}

/** Extracts a matrix's singular vectors one at a time, the strongest first. A full decomposition of a wide kernel would
 * take longer than the convolution. */
class Deflation
{
public:
  Deflation(Vector matrix, std::size_t columns)
    : m_Matrix(std::move(matrix))
    , m_Columns(columns)
  {}

  [[nodiscard]] double
  Remainder() const
  {
    return std::sqrt(Inner(m_Matrix.data(), m_Matrix.data(), m_Matrix.size()));
  }

  /** Subtracts left * right from the matrix, and returns the unit vector `left`. More rounds of power iteration leave a
   * smaller remainder. Any number of them lowers the rank by one, and gives equal rows equal weights. */
  Vector
  ExtractRankOne(Vector & right, int rounds)
  {
    Vector left(m_Matrix.size() / m_Columns);
    for (std::size_t row = 0; row < left.size(); ++row)
    {
      left[row] = Inner(Row(row), Row(row), m_Columns);
    }
    const double * largest = Row(std::max_element(left.begin(), left.end()) - left.begin());
    right.assign(largest, largest + m_Columns);
    for (int round = 0; round < rounds; ++round)
    {
      for (std::size_t row = 0; row < left.size(); ++row)
      {
        left[row] = Inner(Row(row), right.data(), m_Columns);
      }
      const double length = std::sqrt(Inner(left.data(), left.data(), left.size()));
      right.assign(m_Columns, 0);
      for (std::size_t row = 0; row < left.size(); ++row)
      {
        left[row] /= length;
        AddTo(right.data(), left[row], Row(row));
      }
    }
    for (std::size_t row = 0; row < left.size(); ++row)
    {
      AddTo(Row(row), -left[row], right.data());
    }
    return left;
  }

private:
  double *
  Row(std::size_t row)
  {
    return m_Matrix.data() + row * m_Columns;
  }

  void
  AddTo(double * sums, double factor, const double * values) const
  {
    std::transform(
      sums, sums + m_Columns, values, sums, [factor](double sum, double value) { return sum + factor * value; });
  }

  Vector      m_Matrix;
  std::size_t m_Columns;
};

/** One sum of a tensor-train core. A term's source is an index into the sums of the previous level. */
struct CoreSum
{
  Terms  terms;
  Vector importance; // for each term: about the error of cutting its line's tail off there
  double norm = 0;
};

struct Level
{
  unsigned             axis;
  std::vector<CoreSum> sums;
};

CoreSum
MakeCoreSum(const Vector & lines, const std::vector<CoreSum> & sources, unsigned axis, Interval offsets, double gain)
{
  CoreSum    made;
  const auto length = static_cast<std::size_t>(offsets.Size());
  for (std::size_t source = 0; source < sources.size(); ++source)
  {
    const double * line = lines.data() + source * length;
    const auto     larger = [](double a, double b) { return std::max(std::abs(a), std::abs(b)); };
    Vector         before(length);
    Vector         after(length);
    std::inclusive_scan(line, line + length, before.begin(), larger, 0.0);
    std::inclusive_scan(std::reverse_iterator(line + length), std::reverse_iterator(line), after.rbegin(), larger, 0.0);
    for (std::size_t i = 0; i < length; ++i)
    {
      if (line[i] != 0)
      {
        made.terms.push_back({ source, {}, line[i] });
        made.terms.back().offset[axis] = offsets.first + static_cast<Coordinate>(i);
        made.importance.push_back(std::min(before[i], after[i]) * sources[source].norm * gain);
        made.norm += std::abs(line[i]) * sources[source].norm;
      }
    }
  }
  return made;
}

/** Splits off one axis after another, from the last, so that only the input keeps whole planes. */
std::vector<Level>
Decompose(const ErrorBudget & budget)
{
  const Box &  window = budget.kernel.window;
  const double norm = budget.kernel.Norm();
  const double negligible = budget.tolerance / 4 / std::sqrt(Samples(window));
  const int    rounds = budget.tolerance > budget.slack ? 4 : 1;
  Vector       rest = budget.kernel.weights;
  std::transform(rest.begin(), rest.end(), rest.begin(), [&](double weight) { return weight / norm; });

  std::vector<Level>   levels;
  std::vector<CoreSum> sources{ { {}, {}, 1 } };
  for (unsigned axis = MaximumDimension - 1; axis > 0; --axis)
  {
    if (window.size[axis] == 1 && window.start[axis] == 0)
    {
      continue;
    }
    const std::size_t rows = sources.size() * window.size[axis];
    const std::size_t columns = rest.size() / rows;
    const std::size_t most =
      std::min({ rows, columns, MostRank, 1 + static_cast<std::size_t>(budget.mostTerms) / window.size[axis] });
    Deflation matrix(std::exchange(rest, {}), columns);
    Level     level{ axis, {} };
    for (Vector right; level.sums.size() < most && (level.sums.empty() || matrix.Remainder() > negligible);)
    {
      const Vector left = matrix.ExtractRankOne(right, rounds);
      level.sums.push_back(MakeCoreSum(left, sources, axis, window.Along(axis), Kernel{ {}, right }.Norm()));
      rest.insert(rest.end(), right.begin(), right.end());
    }
    if (matrix.Remainder() > budget.tolerance) // The L1 error is at least this L2 error.
    {
      return {};
    }
    sources = level.sums;
    levels.push_back(std::move(level));
  }
  std::transform(rest.begin(), rest.end(), rest.begin(), [&](double weight) { return weight * norm; });
  levels.push_back({ 0, { MakeCoreSum(rest, sources, 0, window.Along(0), 1 / norm) } });
  return levels;
}

/** For each level and sum, the terms whose importance is at least `least` and that connect input and output. */
std::vector<std::vector<Terms>>
Prune(const std::vector<Level> & levels, double least)
{
  std::vector<std::vector<Terms>> kept;
  for (const Level & level : levels)
  {
    std::vector<Terms> sums;
    for (const CoreSum & sum : level.sums)
    {
      Terms & terms = sums.emplace_back();
      for (std::size_t i = 0; i < sum.terms.size(); ++i)
      {
        if (sum.importance[i] >= least && (kept.empty() || !kept.back()[sum.terms[i].source].empty()))
        {
          terms.push_back(sum.terms[i]);
        }
      }
    }
    kept.push_back(std::move(sums));
  }
  for (std::size_t level = kept.size() - 1; level > 0; --level)
  {
    std::vector<Terms> read(kept[level - 1].size());
    for (const Terms & terms : kept[level])
    {
      for (const Term & term : terms)
      {
        if (read[term.source].empty())
        {
          read[term.source] = std::move(kept[level - 1][term.source]);
        }
      }
    }
    kept[level - 1] = std::move(read);
  }
  return kept;
}

StencilGraph
Assemble(std::vector<std::vector<Terms>> levels, unsigned firstAxis, const Box & window)
{
  // All sums of the first level read the input, so they can share its runs and its mirrored pairs.
  StencilGraph graph;
  ShareRuns(graph, levels.front(), firstAxis);
  ShareFolds(graph, levels.front(), firstAxis, window.start[firstAxis] + window.End(firstAxis) - 1);
  std::vector<Buffer> sources;
  for (std::vector<Terms> & level : levels)
  {
    std::vector<Buffer> sums;
    for (Terms & terms : level)
    {
      for (Term & term : terms)
      {
        term.source = sources.empty() ? term.source : sources[term.source];
      }
      sums.push_back(terms.empty() && &level != &levels.back() ? InputBuffer : graph.Add(std::move(terms)));
    }
    sources = std::move(sums);
  }
  return graph;
}
} // namespace

std::optional<StencilGraph>
LowRankGraph(const ErrorBudget & budget)
{
  ErrorBudget bounded = budget;
  bounded.mostTerms = std::min(budget.mostTerms, static_cast<double>(budget.kernel.CountTaps()) / 2);
  const std::vector<Level> levels = Decompose(bounded);
  if (levels.size() < 2)
  {
    return std::nullopt;
  }
  Vector thresholds;
  for (const Level & level : levels)
  {
    for (const CoreSum & sum : level.sums)
    {
      thresholds.insert(thresholds.end(), sum.importance.begin(), sum.importance.end());
    }
  }
  // Mirrored pairs at best halve the terms.
  std::sort(thresholds.begin(), thresholds.end(), std::greater<>());
  thresholds.resize(std::min(thresholds.size(), static_cast<std::size_t>(2 * bounded.mostTerms)));
  thresholds.erase(std::unique(thresholds.begin(), thresholds.end()), thresholds.end());
  std::optional<StencilGraph> graph = CoarsestAdmitted(budget, thresholds.size(), [&](std::size_t number) {
    return Assemble(Prune(levels, thresholds[number]), levels.front().axis, budget.kernel.window);
  });
  return graph && static_cast<double>(graph->CountTerms()) <= bounded.mostTerms ? graph : std::nullopt;
}
} // namespace itk::fastfiltering
