// Chain and Fuse: one operator after another.
#include "Core/Costs.h"
#include "Core/Memory.h"
#include "Engine/Compose.h"
#include "Engine/Tiles.h"

#include <numeric>

namespace itk::fastfiltering
{
namespace
{
double
TotalSamples(const Boxes & boxes)
{
  return std::accumulate(
    boxes.begin(), boxes.end(), 0.0, [](double sum, const Box & box) { return sum + Samples(box); });
}

/** The results of one operator, as the sources of another. It keeps its memory from tile to tile. */
struct Intermediate
{
  void
  Place(const Boxes & boxes, const Boxes & domains, Coordinate components, SampleType type)
  {
    // Rows start on a cache line, where that makes them at most an eighth longer.
    Boxes padded = boxes;
    for (Box & box : padded)
    {
      const Coordinate line = CacheLineBytes / BytesOf(type);
      box.size[0] = RoundUp(box.size[0], 8 * Modulo(-box.size[0], line) <= box.size[0] ? line : 1);
    }
    const auto pixelBytes = static_cast<double>(components * BytesOf(type));
    if (const double bytes = TotalSamples(padded) * pixelBytes + static_cast<double>(boxes.size() * CacheLineBytes);
        bytes > capacity)
    {
      memory = AllocateBytes(bytes);
      capacity = bytes;
    }
    views.clear();
    sources.clear();
    auto * data = static_cast<std::byte *>(memory.get());
    for (const Box & box : padded)
    {
      views.push_back(View::Dense(data, type, components, box).Cropped(boxes[views.size()]));
      sources.push_back({ views.back(), domains[sources.size()], {} });
      data += RoundUp(Volume(box.size) * views.back().strides[0], CacheLineBytes);
    }
  }

  std::shared_ptr<void> memory;
  double                capacity = 0;
  Targets               views;
  Sources               sources;
};

/** What Chain and Fuse share: the regions of one operator after another. */
class Series : public Operator
{
public:
  Series(OperatorPointer first, OperatorPointer second, SampleType type)
    : Operator(first->description + ", then " + second->description, second->targetCount)
    , m_First(std::move(first))
    , m_Second(std::move(second))
    , m_Type(type)
  {}

  [[nodiscard]] Boxes
  InputRegions(const Boxes & targets, const Boxes & domains) const final
  {
    return m_First->InputRegions(m_Second->InputRegions(targets, m_First->OutputSupports(domains)), domains);
  }

  [[nodiscard]] Boxes
  OutputSupports(const Boxes & domains) const final
  {
    return m_Second->OutputSupports(m_First->OutputSupports(domains));
  }

protected:
  struct Split
  {
    Boxes supports; // of the first operator's results
    Boxes between;  // the parts of those that the second reads
    Cost  first;
    Cost  second;
  };

  [[nodiscard]] Split
  SplitFor(const Boxes & targets, const Boxes & domains) const
  {
    const Boxes supports = m_First->OutputSupports(domains);
    const Boxes between = m_Second->InputRegions(targets, supports);
    return { supports, between, m_First->Predict(between, domains), m_Second->Predict(targets, supports) };
  }

  OperatorPointer m_First;
  OperatorPointer m_Second;
  SampleType      m_Type;
};

class Chained final : public Series
{
public:
  using Series::Series;

  [[nodiscard]] Cost
  Predict(const Boxes & targets, const Boxes & domains) const override
  {
    const auto [supports, between, first, second] = SplitFor(targets, domains);
    return { first.cycles + second.cycles,
             first.cycles + second.preparing,
             TotalSamples(between) + std::max(first.held, second.held) };
  }

  [[nodiscard]] PreparedOperator
  Prepare(const Sources & sources, const Boxes & targets, Workers & workers) const override
  {
    const Split  split = SplitFor(targets, DomainsOf(sources));
    const double share = split.first.cycles / (split.first.cycles + split.second.preparing);
    PartOfJob    first(workers, share);
    PartOfJob    second(workers, 1 - share);
    Intermediate held;
    held.Place(split.between, split.supports, sources[0].view.components, m_Type);
    m_First->Run(sources, held.views, first);
    return [memory = held.memory, fill = m_Second->Prepare(held.sources, targets, second)](
             const Targets & parts, Workers & partWorkers) { fill(parts, partWorkers); };
  }
};

class Fused final : public Series
{
public:
  Fused(OperatorPointer first, OperatorPointer second, SampleType type, const FuseLimits & limits)
    : Series(std::move(first), std::move(second), type)
    , m_Limits(limits)
  {}

  [[nodiscard]] Cost
  Predict(const Boxes & targets, const Boxes & domains) const override
  {
    const Split split = SplitFor(targets, domains);
    return { split.first.cycles + split.second.cycles, split.first.preparing, split.first.held };
  }

  [[nodiscard]] PreparedOperator
  Prepare(const Sources & sources, const Boxes & targets, Workers & workers) const override
  {
    const Boxes  domains = DomainsOf(sources);
    const Split  split = SplitFor(targets, domains);
    const double share = 1 - split.second.cycles / (split.first.cycles - split.first.preparing + split.second.cycles);
    return [this,
            domains,
            split,
            share,
            components = sources[0].view.components,
            fill = m_First->Prepare(sources, split.between, workers)](const Targets & parts, Workers & partWorkers) {
      const auto run = [&](Intermediate & held, const Box & tile, Workers & tileWorkers) {
        PartOfJob first(tileWorkers, share);
        PartOfJob second(tileWorkers, 1 - share);
        held.Place(
          m_Second->InputRegions(Boxes(targetCount, tile), split.supports), split.supports, components, m_Type);
        fill(held.views, first);
        m_Second->Run(held.sources, Cropped(parts, tile), second);
      };
      if (const std::optional<Index> tileSize = ChooseTiles(parts[0].box, domains, components, partWorkers.Count()))
      {
        ForEachTile(parts[0].box, *tileSize, partWorkers, [] { return Intermediate(); }, run);
        return;
      }
      Intermediate whole;
      run(whole, parts[0].box, partWorkers);
    };
  }

private:
  /** The best size of tile, or none if storing all of the intermediate is better. */
  [[nodiscard]] std::optional<Index>
  ChooseTiles(const Box & region, const Boxes & domains, Coordinate components, unsigned threads) const
  {
    const auto sampleBytes = static_cast<double>(BytesOf(m_Type));
    const auto predict = [&](const Index & size) {
      const auto [supports, between, first, second] = SplitFor(Boxes(targetCount, Middle(region, size)), domains);
      return std::pair(static_cast<double>(components) * (first.cycles - first.preparing + second.cycles),
                       static_cast<double>(components) * TotalSamples(between) * sampleBytes);
    };
    const auto [wholeCycles, wholeBytes] = predict(region.size);
    if (MissRate(wholeBytes, 2) == 0)
    {
      return std::nullopt;
    }
    const auto tileCycles = [&](const Index & size) {
      const auto [cycles, bytes] = predict(size);
      return (cost::StartOperator + cycles + cost::MissedByte * bytes * MissRate(bytes, 2)) *
             OverBudget(bytes, m_Limits.tileBytes);
    };
    const auto fusedCycles = [&](const Index & size) {
      return Samples(region) / Samples({ {}, size }) * tileCycles(size);
    };

    // The search is greedy, and under a tight budget it may cut the rows where cutting other axes is better.
    const Index cut = ChooseTileSize(region.size, Lanes(BytesOf(m_Type)), threads, tileCycles);
    const Index uncut =
      cut[0] == region.size[0] ? cut : ChooseTileSize(region.size, region.size[0], threads, tileCycles);
    const Index size = Tiling(region, uncut).Count() >= threads && fusedCycles(uncut) < fusedCycles(cut) ? uncut : cut;

    const double storedCycles = wholeCycles + cost::StoredByte * wholeBytes;
    return fusedCycles(size) < m_Limits.slowdown * storedCycles ? std::optional(size) : std::nullopt;
  }

  FuseLimits m_Limits;
};
} // namespace

OperatorPointer
Chain(const std::vector<OperatorPointer> & operators, SampleType type)
{
  // Halves keep the nesting shallow, and with it the work of predicting a long chain.
  const auto middle = operators.end() - static_cast<Coordinate>(operators.size() / 2);
  return operators.size() == 1 ? operators.front()
                               : std::make_shared<Chained>(Chain({ operators.begin(), middle }, type),
                                                           Chain({ middle, operators.end() }, type),
                                                           type);
}

OperatorPointer
Fuse(OperatorPointer first, OperatorPointer second, SampleType type, const FuseLimits & limits)
{
  return std::make_shared<Fused>(std::move(first), std::move(second), type, limits);
}
} // namespace itk::fastfiltering
