#include "Core/PlanTable.h"
#include "Engine/Tiles.h"
#include "Matching/CostMap.h"
#include "Matching/Matching.h"
#include "Matching/Ranking.h"
#include "Matching/Subpixel.h"

namespace itk::fastfiltering
{
namespace
{
bool
Counts(const PatternSearch & search, std::size_t pixel)
{
  return search.mask.empty() || IsInsideMask(search.mask[pixel]);
}

void
VerifyValues(const PatternSearch & search)
{
  if (!search.mask.empty() && std::none_of(search.mask.begin(), search.mask.end(), IsInsideMask))
  {
    Refuse("PatternMaskImage is all zero or NaN; it must have at least one other pixel.");
  }
  double magnitudes = 0;
  for (std::size_t pixel = 0; pixel < search.pattern.weights.size(); ++pixel)
  {
    const double value = Counts(search, pixel) ? search.pattern.weights[pixel] : 0;
    if (!std::isfinite(value))
    {
      Refuse("PatternImage holds ",
             value,
             " at pixel number ",
             pixel,
             "; every value must be finite, unless PatternMaskImage is zero there.");
    }
    magnitudes += std::abs(value);
  }
  if (magnitudes > 1e140)
  {
    Refuse("The magnitudes in PatternImage sum to ", magnitudes, "; their sum must be at most 1e140.");
  }
}

Pattern
PatternOf(const PatternSearch & search)
{
  Kernel table = search.pattern;
  for (std::size_t pixel = 0; pixel < table.weights.size(); ++pixel)
  {
    table.weights[pixel] = Counts(search, pixel) ? table.weights[pixel] : NAN;
  }
  return { std::move(table), search.metric };
}

std::string
TableOf(const CascadeCounts & counts, const Box & windows)
{
  return PlanRow("Windows", Volume(windows.size)) +
         PlanRow("Rejected early", counts.rejected, "; fewer matches or a stricter Threshold reject more") +
         PlanRow("Scored in bulk", counts.scored) + PlanRow("Scored exactly", counts.exact);
}

std::vector<Grid::Point>
Refine(const std::vector<Match> & matches, const Pattern & pattern, const Source & image, Workers & workers)
{
  const Box                windows = Erode(image.domain, pattern.table.window);
  std::vector<Grid::Point> offsets(matches.size());
  Distribute(workers, static_cast<Coordinate>(matches.size()), [&]() -> Task {
    return [&, refiner = std::make_shared<SubpixelRefiner>()](Coordinate i) {
      offsets[i] = refiner->Refine(pattern, image, matches[i].window, windows);
      workers.Advance(0);
    };
  });
  return offsets;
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
  VerifyValues(search);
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
FindPattern(const PatternSearch & search, const Source & image, Workers & workers, const std::optional<View> & scores)
{
  const Pattern     pattern = PatternOf(search);
  const Box         windows = Erode(image.domain, pattern.table.window);
  const double      threshold = search.threshold ? ScoreOf(*search.threshold, search.metric) : HUGE_VAL;
  const std::size_t count = search.count > 0 ? search.count : SIZE_MAX;
  const Separation  separation{ count > 1 ? search.separation : 0, search.spacing };
  Ranking           ranking(windows, count, threshold, separation);
  const auto        costs = separation.distance > 0 ? std::make_unique<CostMap>(windows) : nullptr;

  FoundMatches found;
  found.counts = RejectionCascade(windows.size, pattern.table.window.size, pattern.area)
                   .Run(pattern, image, windows, { &ranking, costs.get(), scores, ranking.ExpectsLimit() }, workers);
  if (costs)
  {
    ExactScorer scorer(pattern, image.view);
    found.matches = costs->Pick(count, threshold, separation, scorer, workers);
    found.counts.exact += scorer.count;
  }
  else
  {
    found.matches = ranking.Kept();
  }
  if (search.isSubpixel)
  {
    found.offsets = Refine(found.matches, pattern, image, workers);
  }
  found.text = TableOf(found.counts, windows);
  return found;
}

FoundMatches
ScoreWindows(const PatternSearch & search, const Source & image, const View & scores, Workers & workers)
{
  const Pattern       pattern = PatternOf(search);
  const CascadeCounts counts = RejectionCascade(scores.box.size, pattern.table.window.size, pattern.area)
                                 .Run(pattern, image, scores.box, { nullptr, nullptr, scores }, workers);
  return { {}, {}, counts, TableOf(counts, scores.box) };
}

void
MarkMatches(const std::vector<Match> & matches, const Index & size, const View & mask, Workers & workers)
{
  // Windows that overlap along a row are filled as one.
  std::vector<Index> windows;
  windows.reserve(matches.size());
  for (const Match & match : matches)
  {
    windows.push_back(match.window);
  }
  std::sort(windows.begin(), windows.end(), PrecedesInRaster);
  constexpr Coordinate piece = 1 << 20;
  const Coordinate     bytes = Volume(mask.box.size) * mask.strides[0];
  Distribute(workers, CeilDivide(bytes, piece), [&]() -> Task {
    return [&](Coordinate i) { std::fill_n(mask.data + i * piece, std::min(piece, bytes - i * piece), std::byte{}); };
  });
  const RowWriter<float> writer(mask, 0);
  std::vector<float>     ones;
  ProgressReporter       progress{ workers, HUGE_VAL };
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
    progress.Spend(Samples(run));
  }
}
} // namespace itk::fastfiltering
