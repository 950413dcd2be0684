#include "Reshuffling/SharedSums.h"
#include "Core/Interruption.h"
#include "Reshuffling/Runs.h"

#include <map>
#include <tuple>

namespace itk::fastfiltering
{
namespace
{
/** A multiple of one of the distinct lines of the previous axis. A weight of 0 marks an empty cell. */
struct Cell
{
  std::size_t line;
  double      weight;

  bool
  operator<(const Cell & other) const
  {
    return std::tie(line, weight) < std::tie(other.line, other.weight);
  }
};

using Line = std::vector<Cell>;

struct Level
{
  unsigned          axis;
  std::vector<Line> lines;
};

/** A lower bound: each run needs a term, and mirrored pairs at best halve their number. */
double
FewestTerms(const Line & line)
{
  double runs = 0;
  Cell   previous{ 0, 0 };
  for (const Cell & cell : line)
  {
    runs += cell.weight != 0 && (cell < previous || previous < cell) ? 1 : 0;
    previous = cell;
  }
  return runs / 2;
}

/** Replaces the lines of `cells` along their slowest axis by one cell each. Returns the distinct lines, or nothing as
 * soon as they need over `mostTerms`. */
std::optional<std::vector<Line>>
Collapse(std::vector<Cell> & cells, std::size_t length, Multiples multiples, double mostTerms)
{
  double                      terms = 0;
  const std::size_t           count = cells.size() / length;
  std::map<Line, std::size_t> numbers;
  std::vector<double>         weights(length);
  Line                        line(length);
  for (std::size_t place = 0; place < count; ++place)
  {
    CheckInterruption();
    for (std::size_t i = 0; i < length; ++i)
    {
      weights[i] = cells[place + i * count].weight;
    }
    const double common = CommonFactor(weights, multiples == Multiples::Integer);
    if (common == 0)
    {
      continue;
    }
    const double factor = multiples == Multiples::None ? 1 : common;
    for (std::size_t i = 0; i < length; ++i)
    {
      line[i] = { cells[place + i * count].line, weights[i] / factor };
    }
    const auto [entry, isNew] = numbers.try_emplace(line, numbers.size());
    terms += isNew ? FewestTerms(line) : 0;
    if (terms > mostTerms)
    {
      return std::nullopt;
    }
    cells[place] = { entry->second, factor };
  }
  cells.resize(count);

  std::vector<Line> lines(numbers.size());
  for (const auto & [distinct, number] : numbers)
  {
    lines[number] = distinct;
  }
  return lines;
}

/** Gives a line a stage of its own where that is cheaper. The others are inlined where they are used. */
void
KeepSums(StencilGraph & graph, std::vector<Terms> & lines, const Level & reader)
{
  std::vector<Coordinate> uses(lines.size());
  for (const Line & line : reader.lines)
  {
    for (const Cell & cell : line)
    {
      uses[cell.line] += cell.weight != 0 ? 1 : 0;
    }
  }
  for (std::size_t i = 0; i < lines.size(); ++i)
  {
    const auto       terms = static_cast<Coordinate>(lines[i].size());
    const Coordinate unalignedLoads = reader.axis == 0 ? uses[i] * (terms - 1) / 2 : 0;
    if (terms > 1 && (uses[i] - 1) * (terms - 1) + unalignedLoads > SumCost + 1)
    {
      lines[i] = { { graph.Add(std::move(lines[i])), {}, 1 } };
    }
  }
}

Terms
Substitute(const Line & line, const std::vector<Terms> & sources, unsigned axis, Coordinate offset)
{
  Terms terms;
  for (const Cell & cell : line)
  {
    if (cell.weight != 0)
    {
      for (Term term : sources[cell.line])
      {
        term.offset[axis] = offset;
        term.weight *= cell.weight;
        terms.push_back(term);
      }
    }
    ++offset;
  }
  return terms;
}
} // namespace

std::optional<StencilGraph>
SharedSumsGraph(const Kernel & kernel, Multiples multiples, double mostTerms)
{
  std::vector<Cell> cells;
  cells.reserve(kernel.weights.size());
  for (const double weight : kernel.weights)
  {
    cells.push_back({ 0, weight });
  }

  StencilGraph       graph;
  std::vector<Terms> sums{ { { InputBuffer, {}, 1 } } };
  for (unsigned axis = MaximumDimension; axis-- > 0 && !sums.empty();)
  {
    const Box & window = kernel.window;
    if (window.size[axis] == 1 && window.start[axis] == 0 && axis > 0)
    {
      continue;
    }
    std::optional<std::vector<Line>> lines = Collapse(cells, window.size[axis], multiples, mostTerms);
    if (!lines)
    {
      return std::nullopt;
    }
    const Level level{ axis, std::move(*lines) };
    KeepSums(graph, sums, level);
    std::vector<Terms> next;
    for (const Line & line : level.lines)
    {
      CheckInterruption();
      next.push_back(Substitute(line, sums, axis, window.start[axis]));
    }
    ShareRuns(graph, next, axis);
    ShareFolds(graph, next, axis, window.start[axis] + window.End(axis) - 1);
    sums = std::move(next);
  }

  Terms output = sums.empty() ? Terms{} : sums.front();
  for (Term & term : output)
  {
    term.weight *= cells.front().weight;
  }
  graph.Add(std::move(output));
  return graph;
}
} // namespace itk::fastfiltering
