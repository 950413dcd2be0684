#include "Engine/NetworkPlan.h"
#include "Engine/Sweep.h"
#include "Engine/Text.h"
#include "Engine/Tiles.h"

namespace itk::fastfiltering
{
namespace
{
class NetworkPlan final : public Plan
{
public:
  NetworkPlan(Network network, const Index & size, WorkType type)
    : m_Network(std::move(network))
    , m_Windows(m_Network.Windows())
    , m_Type(type)
  {
    const Index tileSize = TileSize(size, 1);
    m_Cost = ScheduleFor(tileSize).cycles / static_cast<double>(Volume(tileSize));
  }

  void
  Run(const Source & source, const View & target, Workers & workers) const override
  {
    const Index    tileSize = TileSize(target.box.size, workers.Count());
    const Schedule schedule = ScheduleFor(tileSize);
    WithWorkType(m_Type, [&](auto zero) {
      ForEachTile(source, target, tileSize, schedule.workCycles, workers, [&] {
        return Sweep<decltype(zero)>(m_Network, schedule);
      });
    });
  }

  [[nodiscard]] double
  Cost() const override
  {
    return m_Cost;
  }

  [[nodiscard]] std::string
  Describe() const override
  {
    const std::size_t sums = m_Network.Stages().size();
    return Text(m_Network.CountTerms(), " terms in ", sums, sums == 1 ? " sum, " : " sums, ", NameOf(m_Type));
  }

private:
  [[nodiscard]] Schedule
  ScheduleFor(const Index & tileSize) const
  {
    return { m_Network, m_Windows, tileSize, BytesOf(m_Type) };
  }

  [[nodiscard]] Index
  TileSize(const Index & regionSize, unsigned threads) const
  {
    return ChooseTileSize(regionSize, VectorBytes() / BytesOf(m_Type), threads, [this](const Index & size) {
      const Schedule schedule = ScheduleFor(size);
      return schedule.cycles * OverBudget(schedule.bytes, RingBudget);
    });
  }

  Network          m_Network;
  std::vector<Box> m_Windows;
  WorkType         m_Type;
  double           m_Cost = 0;
};
} // namespace

PlanPointer
PlanNetwork(Network network, const Workload & workload, const Precision & precision)
{
  const WorkType type = precision.Choose(network.Roundings());
  if (!precision.IsExact())
  {
    network.Balance();
  }
  return std::make_shared<NetworkPlan>(std::move(network), workload.size, type);
}
} // namespace itk::fastfiltering
