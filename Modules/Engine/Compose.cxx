#include "Engine/Compose.h"
#include "Core/Memory.h"
#include "Engine/Tiles.h"

namespace itk::fastfiltering
{
namespace
{
class Branches final : public Operator
{
public:
  explicit Branches(std::vector<Branch> branches)
    : Operator({}, 0)
    , m_Branches(std::move(branches))
  {
    for (const Branch & branch : m_Branches)
    {
      description += (description.empty() ? "" : " beside ") + branch.inner->description;
      m_FirstTargets.push_back(static_cast<std::ptrdiff_t>(targetCount));
      targetCount += branch.inner->targetCount;
    }
  }

  [[nodiscard]] Boxes
  InputRegions(const Boxes & targets, const Boxes & domains) const override
  {
    Boxes regions;
    for (std::size_t i = 0; i < m_Branches.size(); ++i)
    {
      std::size_t source = m_Branches[i].firstSource;
      for (const Box & box : m_Branches[i].inner->InputRegions(TargetsOf(i, targets), SourcesOf(i, domains)))
      {
        regions.resize(std::max(regions.size(), source + 1), box);
        regions[source] = Hull(regions[source], box);
        ++source;
      }
    }
    return regions;
  }

  [[nodiscard]] Boxes
  OutputSupports(const Boxes & domains) const override
  {
    Boxes supports;
    for (std::size_t i = 0; i < m_Branches.size(); ++i)
    {
      const Boxes own = m_Branches[i].inner->OutputSupports(SourcesOf(i, domains));
      supports.insert(supports.end(), own.begin(), own.end());
    }
    return supports;
  }

  [[nodiscard]] Cost
  Predict(const Boxes & targets, const Boxes & domains) const override
  {
    Cost sum;
    for (std::size_t i = 0; i < m_Branches.size(); ++i)
    {
      const Cost own = m_Branches[i].inner->Predict(TargetsOf(i, targets), SourcesOf(i, domains));
      sum = { sum.cycles + own.cycles, sum.preparing + own.preparing, sum.held + own.held };
    }
    return sum;
  }

  [[nodiscard]] PreparedOperator
  Prepare(const Sources & sources, const Boxes & targets, Workers & workers) const override
  {
    const Cost                                       all = Predict(targets, DomainsOf(sources));
    std::vector<std::pair<PreparedOperator, double>> fills; // with their shares of the work
    for (std::size_t i = 0; i < m_Branches.size(); ++i)
    {
      const Cost own = m_Branches[i].inner->Predict(TargetsOf(i, targets), SourcesOf(i, DomainsOf(sources)));
      PartOfJob  part(workers, own.preparing / std::max(all.preparing, 1.0));
      fills.emplace_back(m_Branches[i].inner->Prepare(SourcesOf(i, sources), TargetsOf(i, targets), part),
                         (own.cycles - own.preparing) / (all.cycles - all.preparing));
    }
    return [this, fills](const Targets & parts, Workers & partWorkers) {
      for (std::size_t i = 0; i < fills.size(); ++i)
      {
        PartOfJob part(partWorkers, fills[i].second);
        fills[i].first(TargetsOf(i, parts), part);
      }
    };
  }

private:
  template <typename TList>
  [[nodiscard]] TList
  SourcesOf(std::size_t branch, const TList & all) const
  {
    return TList(all.begin() + m_Branches[branch].firstSource, all.end());
  }

  template <typename TList>
  [[nodiscard]] TList
  TargetsOf(std::size_t branch, const TList & all) const
  {
    const auto first = all.begin() + m_FirstTargets[branch];
    return TList(first, first + static_cast<std::ptrdiff_t>(m_Branches[branch].inner->targetCount));
  }

  std::vector<Branch>         m_Branches;
  std::vector<std::ptrdiff_t> m_FirstTargets;
};

class Cropping final : public Decorator
{
public:
  Cropping(OperatorPointer inner, const std::optional<Box> & region)
    : Decorator(std::move(inner))
    , m_Region(region)
  {}

  [[nodiscard]] Boxes
  OutputSupports(const Boxes & domains) const override
  {
    Boxes supports(targetCount, m_Region.value_or(domains[0]));
    return supports;
  }

private:
  std::optional<Box> m_Region;
};

class Piecewise final : public Decorator
{
public:
  using Decorator::Decorator;

  [[nodiscard]] Cost
  Predict(const Boxes & targets, const Boxes & domains) const override
  {
    return { m_Inner->Predict(targets, domains).cycles };
  }

  [[nodiscard]] PreparedOperator
  Prepare(const Sources & sources, const Boxes &, Workers &) const override
  {
    return
      [this, sources](const Targets & targets, Workers & workers) { RunInPieces(*m_Inner, sources, targets, workers); };
  }
};
} // namespace

OperatorPointer
Parallel(std::vector<Branch> branches)
{
  return std::make_shared<Branches>(std::move(branches));
}

OperatorPointer
Crop(OperatorPointer inner, const std::optional<Box> & region)
{
  return std::make_shared<Cropping>(std::move(inner), region);
}

OperatorPointer
InPieces(OperatorPointer inner)
{
  return std::make_shared<Piecewise>(std::move(inner));
}

void
RunInPieces(const Operator & inner, const Sources & sources, const Targets & targets, Workers & workers)
{
  const Box &  region = targets[0].box;
  const double budget = std::max(0x1p18, std::max(Samples(region), Samples(sources[0].view.box)) / 6);
  const auto   predict = [&](const Index & size) {
    return inner.Predict(Boxes(targets.size(), Middle(region, size)), DomainsOf(sources));
  };
  const auto differs = [&](const View & view) { return view.box != region; };
  if (std::any_of(targets.begin(), targets.end(), differs) || predict(region.size).held <= budget)
  {
    inner.Run(sources, targets, workers);
    return;
  }
  const Tiling tiling(region, ChooseTileSize(region.size, CacheLineBytes / sizeof(float), 1, [&](const Index & size) {
                        const Cost cost = predict(size);
                        return cost.cycles * OverBudget(cost.held, budget);
                      }));
  for (Coordinate number = 0; number < tiling.Count(); ++number)
  {
    PartOfJob part(workers, Samples(tiling.Tile(number)) / Samples(region));
    inner.Run(sources, Cropped(targets, tiling.Tile(number)), part);
  }
}
} // namespace itk::fastfiltering
