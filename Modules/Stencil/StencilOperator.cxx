#include "Stencil/StencilOperator.h"
#include "Core/Text.h"
#include "Engine/Tiles.h"
#include "Stencil/StencilExecutor.h"

namespace itk::fastfiltering
{
namespace
{
class NetworkPlan final : public Plan
{
public:
  NetworkPlan(Network network, const Index & size, SampleType type, Algebra algebra)
    : m_Network(std::move(network))
    , m_Windows(m_Network.Windows())
    , m_Type(type)
    , m_Algebra(algebra)
  {
    const Index tileSize = TileSize(size, 1);
    m_Cost = ScheduleFor(tileSize).cycles / static_cast<double>(Volume(tileSize));
  }

  void
  Run(const Source & source, const View & target, Workers & workers) const override
  {
    const Index    tileSize = TileSize(target.box.size, workers.Count());
    const Schedule schedule = ScheduleFor(tileSize);
    WithSampleType(m_Type, [&](auto zero) {
      using T = decltype(zero);
      if constexpr (IsLane<T>)
      {
        const SumFunctions<T> functions = FunctionsFor<T>();
        ForEachTile(source, target, tileSize, schedule.workCycles, workers, [&] {
          return Sweep<T>(m_Network, schedule, functions);
        });
      }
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
    return Text(m_Network.CountTerms(),
                " terms in ",
                sums,
                m_Algebra == Algebra::Sum ? " sum" : " comparison",
                sums == 1 ? ", " : "s, ",
                NameOf(m_Type));
  }

private:
  template <typename T>
  [[nodiscard]] SumFunctions<T>
  FunctionsFor() const
  {
    if constexpr (IsWork<T>)
    {
      if (m_Algebra == Algebra::Sum)
      {
        return SumsFor<T>();
      }
    }
    const auto isWeighted = [](const Stage & stage) {
      return std::any_of(stage.weights.begin(), stage.weights.end(), [](double weight) { return weight != 0; });
    };
    return ExtremesFor<T>(m_Algebra, std::any_of(m_Network.Stages().begin(), m_Network.Stages().end(), isWeighted));
  }

  [[nodiscard]] Schedule
  ScheduleFor(const Index & tileSize) const
  {
    return { m_Network, m_Windows, tileSize, TraitsOf(m_Type).bytes };
  }

  [[nodiscard]] Index
  TileSize(const Index & regionSize, unsigned threads) const
  {
    return ChooseTileSize(regionSize, Lanes(TraitsOf(m_Type).bytes), threads, [this](const Index & size) {
      const Schedule schedule = ScheduleFor(size);
      return schedule.cycles * OverBudget(schedule.bytes, RingBudget);
    });
  }

  Network          m_Network;
  std::vector<Box> m_Windows;
  SampleType       m_Type;
  Algebra          m_Algebra;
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
  return PlanNetwork(std::move(network), workload.size, SampleTypeFor(type), Algebra::Sum);
}

PlanPointer
PlanNetwork(Network network, const Index & size, SampleType type, Algebra algebra)
{
  return std::make_shared<NetworkPlan>(std::move(network), size, type, algebra);
}
} // namespace itk::fastfiltering
