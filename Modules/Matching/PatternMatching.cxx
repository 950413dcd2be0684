#include "Convolution/Planner.h"
#include "Core/Costs.h"
#include "Core/Text.h"
#include "Engine/Tiles.h"
#include "Matching/Matching.h"

#include <cmath>

namespace itk::fastfiltering
{
namespace
{
Index
ChooseSearchTile(const Box & windows, const Box & pattern, unsigned threads)
{
  const double area = Samples(pattern);
  const double budget = std::max({ 0x1p16, std::min(area * area / 28, 0x1p21), 6 * area });
  return ChooseTileSize(windows.size, 16, threads, [&](const Index & size) {
    Box halo = Dilate({ {}, size }, pattern);
    halo.size[0] += 32; // for the start of each row
    return (cost::SearchTile + cost::SearchSample * Samples(halo)) * OverBudget(Samples(halo), budget);
  });
}

/** The first bound finishes most tiles. The others are deferred to a second pass, when the limit is lower. */
template <typename T>
CascadeCounts
SearchRound(const PatternSearch & search,
            const Source &        image,
            const Box &           windows,
            MatchCollector &      collector,
            Workers &             workers)
{
  const Index &   size = search.pattern.window.size;
  const AxisOrder order(windows.size);
  const Index     tileSize =
    order.Inverse().Apply(ChooseSearchTile(order.Apply(windows), order.Apply(search.pattern.window), workers.Count()));
  const Tiling tiling(windows, tileSize);
  const auto   convolver = [&](const Kernel & kernel, const Workload & workload) {
    return PlanConvolution({ kernel, workload, Method::Automatic }).plan;
  };

  std::mutex                                        mutex;
  std::vector<std::shared_ptr<RejectionCascade<T>>> cascades;
  std::vector<std::pair<DeferredTile, Coordinate>>  deferred;
  const auto pass = [&](Coordinate count, const std::function<void(RejectionCascade<T> &, Coordinate)> & work) {
    std::size_t taken = 0;
    Distribute(workers, count, [&]() -> Task {
      std::unique_lock lock(mutex);
      auto             cascade = taken < cascades.size() ? cascades[taken++] : nullptr;
      if (!cascade)
      {
        lock.unlock();
        cascade = std::make_shared<RejectionCascade<T>>(size, search.metric, tileSize, order, convolver);
        cascade->SetPattern(search.pattern.weights);
        lock.lock();
        cascades.insert(cascades.begin(), cascade);
        ++taken;
      }
      return [&, cascade](Coordinate number) {
        work(*cascade, number);
        workers.Advance(0.5 / static_cast<double>(count));
      };
    });
  };
  pass(tiling.Count(), [&](RejectionCascade<T> & cascade, Coordinate number) {
    cascade.Load(image, tiling.Tile(number));
    if (const auto left = cascade.Search(
          collector, search.count > 0 && tiling.Count() > 1 ? SearchMode::MayDefer : SearchMode::Complete, workers))
    {
      const std::scoped_lock lock(mutex);
      deferred.emplace_back(*left, number);
    }
  });
  std::sort(
    deferred.begin(), deferred.end(), [](const auto & a, const auto & b) { return a.first.least < b.first.least; });
  pass(static_cast<Coordinate>(deferred.size()), [&](RejectionCascade<T> & cascade, Coordinate i) {
    const auto [left, number] = deferred[i];
    if (left.least <= collector.Limit())
    {
      cascade.Load(image, tiling.Tile(number));
      cascade.Search(collector, left.share > 0.3 ? SearchMode::WithResiduals : SearchMode::Complete, workers);
    }
  });

  CascadeCounts counts;
  for (const auto & cascade : cascades)
  {
    counts = { counts.convolved + cascade->counts.convolved, counts.exact + cascade->counts.exact };
  }
  return counts;
}
} // namespace

void
VerifySearch(const PatternSearch & search, const Box & domain)
{
  VerifyMetric(search.metric);
  const Box windows = Erode(domain, search.pattern.window);
  if (*std::min_element(windows.size.begin(), windows.size.end()) < 1)
  {
    Refuse("PatternImage has size ",
           SizeText(search.pattern.window.size),
           "; it must fit in the input, of size ",
           SizeText(domain.size),
           '.');
  }
  if (search.pattern.Norm() > 1e140)
  {
    Refuse("The magnitudes in PatternImage sum to ", search.pattern.Norm(), "; their sum must be at most 1e140.");
  }
  if (search.threshold && std::isnan(*search.threshold))
  {
    Refuse("Threshold is nan; it must be a number.");
  }
  if (search.count == 0 && !search.threshold)
  {
    Refuse("NumberOfMatches is 0, for all within Threshold, but that is not set; set one of them.");
  }
  if (!(search.separation >= 0))
  {
    Refuse("MinimumSeparation is ", search.separation, "; it must be 0 or more.");
  }
}

FoundMatches
FindPattern(const PatternSearch & search, const Source & image, Workers & workers)
{
  const Box    windows = Erode(image.domain, search.pattern.window);
  const double threshold = search.threshold ? ScoreOf(*search.threshold, search.metric) : HUGE_VAL;
  Ranking    ranking(windows, search.count > 0 ? search.count : SIZE_MAX, threshold, search.separation, search.spacing);
  const auto searchRound =
    SuitsFloat(image.view.type, search.pattern.weights) ? SearchRound<float> : SearchRound<double>;
  CascadeCounts counts;
  double        share = search.separation > 0 ? 0.9 : 1;
  do
  {
    PartOfJob           round(workers, share);
    const CascadeCounts more = searchRound(search, image, windows, ranking, round);
    counts = { counts.convolved + more.convolved, counts.exact + more.exact };
    share /= 10;
  } while (!ranking.EndRound());
  return { std::move(ranking.matches),
           counts,
           Text("Of ",
                Volume(windows.size),
                " windows, ",
                counts.convolved,
                " were convolved and ",
                counts.exact,
                " summed in double; projections rejected the rest.") };
}

void
MarkMatches(const std::vector<Match> & matches, const Index & size, const View & mask)
{
  // Windows that overlap along a row are filled as one.
  std::vector<Index> windows;
  windows.reserve(matches.size());
  for (const Match & match : matches)
  {
    windows.push_back(match.window);
  }
  std::sort(windows.begin(), windows.end(), PrecedesInRaster);
  std::fill_n(mask.data, Volume(mask.box.size) * mask.strides[0], std::byte{});
  const RowWriter<float> writer(mask, 0);
  std::vector<float>     ones;
  for (auto first = windows.begin(); first != windows.end();)
  {
    Box run{ *first, size };
    for (++first; first != windows.end() && (*first)[0] <= run.End(0) &&
                  std::equal(first->begin() + 1, first->end(), run.start.begin() + 1);
         ++first)
    {
      run.size[0] = (*first)[0] + size[0] - run.start[0];
    }
    ones.resize(run.size[0], 1);
    ForEachPosition(run, 1, [&](const Index & position) { writer.Write(position, run.size[0], ones.data()); });
  }
}
} // namespace itk::fastfiltering
