#include "Engine/Turns.h"
#include "Engine/Compose.h"
#include "Engine/Mask.h"

namespace itk::fastfiltering
{
namespace
{
class Turns final : public Operator
{
public:
  Turns(std::vector<Turn> turns, std::size_t outputs)
    : Operator({}, outputs)
    , m_Turns(std::move(turns))
  {
    for (const Turn & turn : m_Turns)
    {
      description += turn.inner->description;
    }
  }

  [[nodiscard]] Boxes
  InputRegions(const Boxes & targets, const Boxes & domains) const override
  {
    Boxes regions = m_Turns[0].inner->InputRegions(BoxesFor(m_Turns[0], targets), domains);
    for (const Turn & turn : m_Turns)
    {
      regions[0] = Hull(regions[0], turn.inner->InputRegions(BoxesFor(turn, targets), domains)[0]);
    }
    return regions;
  }

  [[nodiscard]] Boxes
  OutputSupports(const Boxes & domains) const override
  {
    Boxes supports(targetCount, domains[0]);
    return supports;
  }

  [[nodiscard]] Cost
  Predict(const Boxes & targets, const Boxes & domains) const override
  {
    Cost sum;
    for (const Turn & turn : m_Turns)
    {
      sum.cycles += turn.inner->Predict(BoxesFor(turn, targets), domains).cycles;
    }
    return sum;
  }

  [[nodiscard]] PreparedOperator
  Prepare(const Sources & sources, const Boxes &, Workers &) const override
  {
    const Source input{ sources[0].view, sources[0].domain, sources[0].border };
    return [this, mask = sources[0].mask, input](const Targets & targets, Workers & workers) {
      const auto fill = [&](const Boxes * parts, Workers & partWorkers) {
        Fill({ input }, targets, parts, partWorkers);
      };
      mask ? WithinMask({ *mask, input.domain, {} }, targets, workers, fill) : fill(nullptr, workers);
    };
  }

private:
  static Boxes
  BoxesFor(const Turn & turn, const Boxes & targets)
  {
    Boxes boxes(turn.components.size(), targets[0]);
    return boxes;
  }

  void
  Fill(const Sources & sources, const Targets & targets, const Boxes * parts, Workers & workers) const
  {
    const Targets components = ComponentsOf(targets);
    const double  cycles = Predict(BoxesOf(targets), DomainsOf(sources)).cycles;
    for (const Turn & turn : m_Turns)
    {
      Targets own;
      std::for_each(
        turn.components.begin(), turn.components.end(), [&](std::size_t i) { own.push_back(components.at(i)); });
      PartOfJob part(workers, turn.inner->Predict(BoxesOf(own), DomainsOf(sources)).cycles / cycles);
      RunInPieces(parts ? *OnlyOn(turn.inner, *parts) : *turn.inner, sources, own, part);
    }
  }

  std::vector<Turn> m_Turns;
};
} // namespace

OperatorPointer
InTurn(std::vector<Turn> turns, std::size_t outputs)
{
  return std::make_shared<Turns>(std::move(turns), outputs);
}
} // namespace itk::fastfiltering
