#include "Reshuffling/Runs.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

namespace itk::fastfiltering
{
namespace
{
Term
Shifted(Term term, unsigned axis, Coordinate shift)
{
  term.offset[axis] += shift;
  return term;
}

/** Orders terms so that those which differ only in their offset along one axis are adjacent. */
struct Along
{
  unsigned axis;

  bool
  operator()(const Term & a, const Term & b) const
  {
    if (a.source != b.source)
    {
      return a.source < b.source;
    }
    for (unsigned other = 0; other < MaximumDimension; ++other)
    {
      if (a.offset[other] != b.offset[other] && other != axis)
      {
        return a.offset[other] < b.offset[other];
      }
    }
    return a.offset[axis] < b.offset[axis];
  }
};

/** Calls `visit(first, length)` for the longest runs of a sorted line. */
template <typename TVisitor>
void
ForEachRun(const Terms & line, unsigned axis, const TVisitor & visit)
{
  for (auto first = line.begin(); first != line.end();)
  {
    auto end = first + 1;
    while (end != line.end() && end->source == first->source && end->weight == first->weight &&
           end->offset == Shifted(*first, axis, end - first).offset)
    {
      ++end;
    }
    visit(*first, end - first);
    first = end;
  }
}

/** The sums of runs over one source. Each is centred on its pixel, so that nested runs need no ring buffer. */
class RunSums
{
public:
  RunSums(Buffer source, unsigned axis)
    : m_Sums{ { 1, source } }
    , m_Axis(axis)
  {}

  /** Appends terms that cover the run from `first`: the longest existing sums in the middle, shorter ones outside. */
  void
  Cover(const Term & first, Coordinate length, Terms & terms) const
  {
    if (length == 0)
    {
      return;
    }
    const auto & [piece, buffer] = *std::prev(m_Sums.upper_bound(length));
    const Coordinate rest = length % piece;
    const Coordinate before = rest > piece / 2 && rest > 2 && m_Sums.count(rest) != 0 ? rest : rest / 2;
    Cover(first, before, terms);
    Coordinate done = before;
    for (; done + piece <= length; done += piece)
    {
      terms.push_back(Shifted({ buffer, first.offset, first.weight }, m_Axis, done + piece / 2));
    }
    Cover(Shifted(first, m_Axis, done), length - done, terms);
  }

  /** Adds a sum for runs of this length, if `uses` of them make that cheaper. Call it for ascending lengths. */
  void
  Prepare(StencilGraph & graph, Coordinate length, Coordinate uses)
  {
    constexpr Coordinate mostPieces = 12;
    if (CountPieces(length) > mostPieces && m_Sums.rbegin()->first < length / 5)
    {
      Coordinate part = length / 4;
      for (const Coordinate other : { length / 3, length / 5 })
      {
        part = length / other + length % other < length / part + length % part ? other : part;
      }
      Prepare(graph, part, length); // with a count of uses so high that the sum is surely added
    }
    if ((uses - 1) * (CountPieces(length) - 1) > SumCost + 1)
    {
      m_Sums[length] = graph.Add(Pieces(length));
    }
  }

private:
  [[nodiscard]] Terms
  Pieces(Coordinate length) const
  {
    Terms terms;
    Cover(Shifted({ InputBuffer, {}, 1 }, m_Axis, -(length / 2)), length, terms);
    return terms;
  }

  [[nodiscard]] Coordinate
  CountPieces(Coordinate length) const
  {
    return static_cast<Coordinate>(Pieces(length).size());
  }

  std::map<Coordinate, Buffer> m_Sums; // by length
  unsigned                     m_Axis;
};

/** A mirrored pair of terms: their source, their distance, and the ratio of their weights, 1 or -1. */
using Fold = std::tuple<Buffer, Coordinate, double>;

/** Calls `visit(term, fold)` for each term of a sorted line. The distance is to its mirror image, or 0 for none. */
template <typename TVisitor>
void
ForEachFold(const Terms & line, unsigned axis, Coordinate mirror, const TVisitor & visit)
{
  for (const Term & term : line)
  {
    const Coordinate distance = mirror - 2 * term.offset[axis];
    const Term       image = Shifted(term, axis, distance);
    const auto       found = std::lower_bound(line.begin(), line.end(), image, Along{ axis });
    const bool       mirrored = found != line.end() && found->source == term.source && found->offset == image.offset &&
                                std::abs(found->weight) == std::abs(term.weight);
    visit(term, mirrored ? Fold{ term.source, distance, found->weight / term.weight } : Fold{ term.source, 0, 1 });
  }
}
} // namespace

void
ShareRuns(StencilGraph & graph, std::vector<Terms> & lines, unsigned axis)
{
  std::map<std::pair<Buffer, Coordinate>, Coordinate> uses;
  for (Terms & line : lines)
  {
    std::sort(line.begin(), line.end(), Along{ axis });
    ForEachRun(line, axis, [&](const Term & first, Coordinate length) {
      // A line that is one run is read by other lines, and longer runs can build on it.
      const bool whole = axis > 0 && length == static_cast<Coordinate>(line.size());
      uses[{ first.source, length }] += whole ? SumCost + 1 : 1;
    });
  }
  std::map<Buffer, RunSums> sums;
  for (const auto & [run, count] : uses)
  {
    sums.try_emplace(run.first, run.first, axis).first->second.Prepare(graph, run.second, count);
  }
  for (Terms & line : lines)
  {
    Terms shared;
    ForEachRun(
      line, axis, [&](const Term & first, Coordinate length) { sums.at(first.source).Cover(first, length, shared); });
    line = std::move(shared);
  }
}

void
ShareFolds(StencilGraph & graph, std::vector<Terms> & lines, unsigned axis, Coordinate mirror)
{
  std::map<Fold, Coordinate> uses;
  for (Terms & line : lines)
  {
    std::sort(line.begin(), line.end(), Along{ axis });
    ForEachFold(line, axis, mirror, [&](const Term &, const Fold & fold) { ++uses[fold]; });
  }
  std::map<Fold, Buffer> pairs;
  for (const auto & [fold, count] : uses)
  {
    const auto & [source, distance, ratio] = fold;
    if (distance > 0 && count > SumCost + 2)
    {
      const Term first = Shifted({ source, {}, 1 }, axis, -(distance / 2));
      pairs[fold] = graph.Add({ first, Shifted({ source, first.offset, ratio }, axis, distance) });
    }
  }
  for (Terms & line : lines)
  {
    Terms folded;
    ForEachFold(line, axis, mirror, [&](const Term & term, const Fold & fold) {
      const auto & [source, distance, ratio] = fold;
      const auto pair = pairs.find({ source, std::abs(distance), ratio });
      if (pair == pairs.end())
      {
        folded.push_back(term);
      }
      else if (distance > 0)
      {
        folded.push_back(Shifted({ pair->second, term.offset, term.weight }, axis, distance / 2));
      }
    });
    line = std::move(folded);
  }
}
} // namespace itk::fastfiltering
