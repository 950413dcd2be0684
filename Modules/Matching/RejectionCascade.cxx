#include "Matching/RejectionCascade.h"
#include "Core/Costs.h"
#include "Engine/Tiles.h"
#include "Matching/CostMap.h"
#include "Matching/Screen.h"

#include <atomic>
#include <numeric>

namespace itk::fastfiltering
{
namespace
{
/** Windows whose scores are less certain are worth another transform, even if only the matches are wanted. */
constexpr double SearchTolerance = 0.01;

/** What the threads share. The pattern, the image and the tiles have their axes in `order`, and the rest do not. */
struct Search
{
  const AxisOrder &      order;
  PatternSpectra &       spectra;
  Source                 image;
  const Pattern &        naturalPattern;
  const View &           naturalImage;
  const CascadeOutputs & outputs;
  const Screen *         screen;
};

/** One thread's part of a search. */
class TileSearch
{
public:
  TileSearch(const Search & search, RejectionCascade::Scorers & scorers)
    : m_Search(search)
    , m_Outputs(search.outputs)
    , m_Natural(search.order.Inverse())
    , m_Scorers(scorers)
    , m_Exact(search.naturalPattern, search.naturalImage)
  {}

  /** Bounds the groups of a tile, and tries its most promising window. */
  GroupBounds
  Screened(const Box & tile)
  {
    GroupBounds groups = m_Search.screen->BoundGroups(tile, m_Search.screen->ReachOf(Limit(tile.start)));
    if (groups.guess)
    {
      Try(*groups.guess);
    }
    return groups;
  }

  /** `groups` has the screen's bounds, if there is one. */
  void
  Run(const Box & tile, const GroupBounds & groups, Workers & workers)
  {
    if (m_Search.screen != nullptr && TrySurvivors(tile, groups, workers))
    {
      return;
    }
    m_Counts.scored += Volume(tile.size);
    const bool   wantsDouble = m_Outputs.scores ? m_Outputs.scores->type == SampleType::Double : m_HasMetRivals;
    const double tolerance = wantsDouble ? DoubleScoreTolerance : FloatScoreTolerance;
    bool         writes = m_Outputs.scores.has_value();
    const auto   finishes = [&](auto & scorer) {
      const auto          demand = writes ? ScoreDemand{ tolerance, HUGE_VAL, m_Exact.cycles }
                                          : ScoreDemand{ SearchTolerance, Limit(tile.start), m_Exact.cycles };
      const SampleRange & range = scorer.Load(m_Search.image, tile, m_Search.spectra.pattern.table.window);
      if (!writes && range.low == range.high && !range.hasOthers)
      {
        TryFlat(tile, m_Exact.CostOfFlat(range.low));
        return true;
      }
      if (!scorer.Score(m_Search.spectra, demand, workers))
      {
        return false;
      }
      std::exchange(writes, false) ? WriteScores(scorer, tile, workers) : void();
      return m_Outputs.collector == nullptr || TryScored(scorer, tile, workers);
    };
    if (wantsDouble || !m_Search.spectra.pattern.SuitsFloat(m_Search.image.view.type) || !finishes(m_Scorers.floats))
    {
      finishes(m_Scorers.doubles);
    }
  }

  [[nodiscard]] CascadeCounts
  Counts() const
  {
    return { m_Counts.rejected, m_Counts.scored, m_Exact.count };
  }

private:
  [[nodiscard]] double
  Limit(const Index & window) const
  {
    return m_Outputs.collector->Limit(m_Natural.Apply(window));
  }

  /** Offers a window to the collector, and returns its cost. */
  double
  Try(const Index & window)
  {
    const Index  natural = m_Natural.Apply(window);
    const double cost = m_Exact.Cost(natural);
    std::isfinite(cost) ? m_Outputs.collector->Offer(cost, natural) : void();
    return cost;
  }

  /** Returns false if it is cheaper to score the whole tile. */
  bool
  TrySurvivors(const Box & tile, const GroupBounds & groups, Workers & workers)
  {
    const Screen & screen = *m_Search.screen;
    const double   limit = Limit(tile.start);
    const auto     survivors = limit < LeastCost(m_Search.naturalPattern.metric)
                                 ? std::vector<Survivor>()
                                 : screen.Survivors(tile,
                                                    groups,
                                                    screen.ReachOf(limit),
                                                    m_Exact.cycles,
                                                    cost::ScreenedShare * m_Search.spectra.plan.tileCycles);
    if (!survivors)
    {
      return false;
    }
    CostMap * const costs = survivors->empty() ? nullptr : m_Outputs.costs;
    costs != nullptr ? costs->Fill(m_Natural.Apply(tile), HUGE_VAL) : void();
    m_Counts.rejected += Volume(tile.size);
    ProgressReporter progress{ workers, HUGE_VAL };
    for (auto one = survivors->begin(); one != survivors->end() && one->distance <= screen.ReachOf(Limit(tile.start));
         ++one)
    {
      const double cost = Try(one->window);
      costs != nullptr ? costs->Set(m_Natural.Apply(one->window), cost) : void();
      --m_Counts.rejected;
      progress.Spend(m_Exact.cycles);
    }
    costs != nullptr ? costs->Admit(m_Natural.Apply(tile)) : void();
    return true;
  }

  /** For a tile whose windows all have this cost. */
  void
  TryFlat(const Box & tile, double cost)
  {
    const Box windows = m_Natural.Apply(tile);
    if (!std::isfinite(cost) || cost > Limit(tile.start))
    {
      return;
    }
    Index window = windows.start;
    do
    {
      m_Outputs.collector->Offer(cost, window);
    } while (m_Outputs.costs == nullptr && windows.Next(window) && cost <= m_Outputs.collector->Limit(window));
    if (m_Outputs.costs != nullptr)
    {
      m_Outputs.costs->Fill(windows, cost);
      m_Outputs.costs->Admit(windows);
    }
  }

  template <typename T>
  void
  WriteScores(TileScorer<T> & scorer, const Box & tile, Workers & workers)
  {
    ProgressReporter progress{ workers, HUGE_VAL };
    for (const Coordinate offset : scorer.doubtful)
    {
      const double cost = m_Exact.Cost(m_Natural.Apply(scorer.WindowAt(offset)));
      scorer.scores[offset] = static_cast<T>(std::isfinite(cost) ? ScoreOf(cost, m_Search.naturalPattern.metric) : NAN);
      progress.Spend(m_Exact.cycles);
    }
    const RowWriter<T> writer(m_Search.order.Apply(m_Outputs.scores.value()), 0);
    ForEachPosition(
      tile, 1, [&](const Index & row) { writer.Write(row, tile.size[0], scorer.scores + scorer.OffsetOf(row)); });
  }

  /** Whether so many windows may cost less than the best that their exact costs would take longer than a tile in
   * double. */
  [[nodiscard]] bool
  HasManyRivals(const TileScorer<float> & scorer, const Box & tile, double best) const
  {
    double left = 2 * m_Search.spectra.plan.tileCycles / m_Exact.cycles;
    ForEachPosition(tile, 1, [&](const Index & row) {
      const Coordinate          first = scorer.OffsetOf(row);
      const double              limit = std::min(best, Limit(row));
      const Coordinate          end = first + (left > 0 && scorer.LeastInRow(first) <= limit ? tile.size[0] : 0);
      std::optional<Coordinate> flat;
      for (Coordinate offset = first; (offset = scorer.Next(offset, end, limit, flat)) < end; ++offset)
      {
        scorer.IsFlat(offset) ? void(flat = offset) : void(--left);
      }
    });
    return left <= 0;
  }

  /** Returns false if float cannot tell the best windows apart. */
  template <typename T>
  bool
  TryScored(const TileScorer<T> & scorer, const Box & tile, Workers & workers)
  {
    // The most promising window goes first, to lower the limit.
    Coordinate best = 0;
    ForEachPosition(tile, 1, [&](const Index & row) {
      best = scorer.LeastInRow(scorer.OffsetOf(row)) < scorer.LeastInRow(best) ? scorer.OffsetOf(row) : best;
    });
    if (scorer.LeastInRow(best) > std::min<double>(Limit(tile.start), std::numeric_limits<T>::max()))
    {
      return true;
    }
    [[maybe_unused]] const double cost =
      Try(scorer.WindowAt(std::min_element(scorer.bounds + best, scorer.bounds + best + tile.size[0]) - scorer.bounds));
    if constexpr (std::is_same_v<T, float>)
    {
      if (HasManyRivals(scorer, tile, cost))
      {
        m_HasMetRivals = true;
        return false;
      }
    }
    m_Outputs.costs != nullptr ? StoreCandidates(scorer, tile) : TryCandidates(scorer, tile, workers);
    return true;
  }

  template <typename T>
  void
  StoreCandidates(const TileScorer<T> & scorer, const Box & tile)
  {
    const RowWriter<double> writer(m_Search.order.Apply(m_Outputs.costs->AsView()), 0);
    std::vector<double>     costs(tile.size[0]);
    ForEachPosition(tile, 1, [&](const Index & row) {
      Coordinate offset = scorer.OffsetOf(row);
      for (double & cost : costs)
      {
        cost = scorer.IsFlat(offset) ? m_Exact.CostOfFlat(scorer.MeanAt(offset)) : scorer.bounds[offset];
        ++offset;
      }
      writer.Write(row, tile.size[0], costs.data());
    });
    m_Outputs.costs->Admit(m_Natural.Apply(tile));
  }

  template <typename T>
  void
  TryCandidates(const TileScorer<T> & scorer, const Box & tile, Workers & workers)
  {
    // No bound tells flat windows apart, but those of one value share their cost.
    std::vector<std::pair<T, Coordinate>> candidates;
    ForEachPosition(tile, 1, [&](Index window) {
      const Coordinate          first = scorer.OffsetOf(window);
      double                    limit = Limit(window);
      const Coordinate          end = first + (scorer.LeastInRow(first) <= limit ? tile.size[0] : 0);
      std::optional<Coordinate> refused;
      for (Coordinate offset = first; (offset = scorer.Next(offset, end, limit, refused)) < end; ++offset)
      {
        if (!scorer.IsFlat(offset))
        {
          candidates.emplace_back(scorer.bounds[offset], offset);
          continue;
        }
        window[0] = tile.start[0] + offset - first;
        limit = Limit(window);
        const double cost = m_Exact.CostOfFlat(scorer.MeanAt(offset));
        cost <= limit ? m_Outputs.collector->Offer(cost, m_Natural.Apply(window)) : void(refused = offset);
      }
    });

    ProgressReporter progress{ workers, HUGE_VAL };
    std::make_heap(candidates.begin(), candidates.end(), std::greater<>());
    for (; !candidates.empty() && candidates[0].first <= Limit(tile.start); candidates.pop_back())
    {
      std::pop_heap(candidates.begin(), candidates.end(), std::greater<>());
      if (const Index window = scorer.WindowAt(candidates.back().second); candidates.back().first <= Limit(window))
      {
        Try(window);
      }
      progress.Spend(m_Exact.cycles);
    }
  }

  const Search &              m_Search;
  const CascadeOutputs &      m_Outputs;
  AxisOrder                   m_Natural;
  RejectionCascade::Scorers & m_Scorers;
  ExactScorer                 m_Exact;
  CascadeCounts               m_Counts;
  bool                        m_HasMetRivals = false; // Then the other tiles are likely to have them too.
};
} // namespace

RejectionCascade::RejectionCascade(const Index & windows, const Index & patternSize, double area)
  : m_Order(windows)
  , m_Plan(m_Order.Apply(windows), m_Order.Apply(patternSize), area)
  , m_Tiles(static_cast<double>(Tiling({ {}, m_Order.Apply(windows) }, m_Plan.tileSize).Count()))
{}

CascadeCounts
RejectionCascade::Run(const Pattern &        pattern,
                      const Source &         image,
                      const Box &            windows,
                      const CascadeOutputs & outputs,
                      Workers &              workers)
{
  const std::optional<Pattern> reordered =
    m_Order.IsNatural() ? std::nullopt : std::optional(pattern.Reordered(m_Order));
  PatternSpectra spectra(reordered ? *reordered : pattern, m_Plan);
  Search         search{ m_Order, spectra, m_Order.Apply(image), pattern, image.view, outputs, nullptr };
  const Tiling   tiling(m_Order.Apply(windows), m_Plan.tileSize);

  std::vector<std::optional<TileSearch>> threads(std::min<Coordinate>(workers.Count(), tiling.Count()));
  m_Scorers.resize(std::max(m_Scorers.size(), threads.size()));
  const auto forEachTile = [&](double share, const std::function<void(TileSearch &, Coordinate, Workers &)> & work) {
    std::atomic<std::size_t> taken{ 0 };
    Distribute(workers, tiling.Count(), [&]() -> Task {
      const std::size_t thread = taken++;
      if (!threads[thread])
      {
        m_Scorers[thread] = m_Scorers[thread] ? std::move(m_Scorers[thread]) : std::make_unique<Scorers>();
        threads[thread].emplace(search, *m_Scorers[thread]);
      }
      return [&, own = &*threads[thread]](Coordinate number) {
        OneWorker worker(workers, share / static_cast<double>(tiling.Count()));
        work(*own, number, worker);
        worker.Advance(1);
      };
    });
  };

  // A guess in each tile lowers the limit, and the most promising tiles then go first.
  PartOfJob                reading(workers, 0.1);
  const auto               screen = outputs.scores || !outputs.expectsLimit
                                      ? nullptr
                                      : Screen::Make(spectra.pattern, search.image, m_Order.Apply(windows), reading);
  std::vector<GroupBounds> groups(tiling.Count());
  std::vector<std::pair<double, Coordinate>> queue(tiling.Count());
  search.screen = screen.get();
  if (screen)
  {
    forEachTile(0.1, [&](TileSearch & own, Coordinate number, Workers &) {
      groups[number] = own.Screened(tiling.Tile(number));
      queue[number] = { groups[number].least, number };
    });
    std::sort(queue.begin(), queue.end());
  }
  forEachTile(screen ? 0.8 : 1, [&](TileSearch & own, Coordinate place, Workers & worker) {
    const Coordinate number = screen ? queue[place].second : place;
    own.Run(tiling.Tile(number), groups[number], worker);
  });

  return std::accumulate(threads.begin(), threads.end(), CascadeCounts(), [](CascadeCounts sum, const auto & thread) {
    const CascadeCounts more = thread ? thread->Counts() : CascadeCounts();
    return CascadeCounts{ sum.rejected + more.rejected, sum.scored + more.scored, sum.exact + more.exact };
  });
}
} // namespace itk::fastfiltering
