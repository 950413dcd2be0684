#include "Stencil/StencilOperator.h"
#include "Core/Text.h"
#include "Core/Costs.h"
#include "Engine/Components.h"
#include "Engine/Tiles.h"
#include "Stencil/UnbufferedExecutor.h"

namespace itk::fastfiltering
{
namespace
{
class StencilOperator final : public UnaryOperator
{
public:
  StencilOperator(StencilGraph graph, const Workload & workload, SampleType type, Algebra algebra)
    : UnaryOperator(workload.border)
    , m_Graph(std::move(graph))
    , m_Windows(m_Graph.Windows())
    , m_Type(type)
    , m_Algebra(algebra)
  {
    const Index tileSize = TileSize(workload.size, 1, true);
    m_Window = m_Windows[InputBuffer];
    m_FlushesDenormals = algebra == Algebra::Sum;
    const Schedule schedule = ScheduleFor(tileSize);
    m_RingBytes = schedule.bytes;
    m_SampleCycles = schedule.cycles / Samples({ {}, tileSize });
    description = Text(m_Graph.CountTerms(),
                       m_Algebra == Algebra::Sum ? " multiply-adds" : " comparisons",
                       " for each pixel, in ",
                       NameOf(m_Type));
  }

private:
  /** On a small box, the halo is a greater share of the work than on the whole image. */
  [[nodiscard]] double
  Cycles(const Box & target, const Box &) const override
  {
    const double usual = m_SampleCycles * Samples(target);
    return Samples(target) > 0x1p32 ? usual : std::max(usual, ScheduleFor(target.size).workCycles);
  }

  void
  Fill(const Source & source, const Targets & targets, Workers & workers) const override
  {
    if (CanFlatten(source, targets) && FillFlattened(source, targets, workers))
    {
      return;
    }
    WithSampleType(m_Type, [&](auto zero) {
      using T = decltype(zero);
      if constexpr (IsLane<T>)
      {
        const bool isBuffered = m_Algebra != Algebra::Sum || !UnbufferedExecutor<T>::Suits(m_Graph, source, targets[0]);
        const Index           tileSize = TileSize(targets[0].box.size, workers.Count(), isBuffered);
        const Schedule        schedule = ScheduleFor(tileSize);
        const SumFunctions<T> functions = FunctionsFor<T>();
        const auto            execute = [&](const auto & make) {
          Execute(source, targets, tileSize, schedule.workCycles, workers, make);
        };
        isBuffered ? execute([&] { return StencilExecutor<T>(m_Graph, schedule, functions); })
                   : execute([&] { return UnbufferedExecutor<T>(m_Graph, schedule, functions); });
      }
    });
  }

  /** Returns false where the rings would have room for only tiny tiles. */
  bool
  FillFlattened(const Source & source, const Targets & targets, Workers & workers) const
  {
    Index spread = Filled(1);
    spread[0] = source.view.components;
    StencilGraph graph;
    graph.Append(m_Graph, InputBuffer, spread);
    const Workload        workload{ m_Type, m_Type, targets[0].box.size * spread, m_Border };
    const StencilOperator flat(std::move(graph), workload, m_Type, m_Algebra);
    const bool            fits =
      flat.m_RingBytes < 1.1 * RingBudget && flat.m_SampleCycles < 2 * m_SampleCycles + cost::StridedSample;
    fits ? flat.Fill(Flattened(source), Flattened(targets), workers) : void();
    return fits;
  }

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
    return MinMaxFor<T>(m_Algebra, std::any_of(m_Graph.Stages().begin(), m_Graph.Stages().end(), isWeighted));
  }

  [[nodiscard]] Schedule
  ScheduleFor(const Index & tileSize) const
  {
    return { m_Graph, m_Windows, tileSize, BytesOf(m_Type) };
  }

  [[nodiscard]] Index
  TileSize(const Index & regionSize, unsigned threads, bool isBuffered) const
  {
    return ChooseTileSize(regionSize, Lanes(BytesOf(m_Type)), threads, [&](const Index & size) {
      const Schedule schedule = ScheduleFor(size);
      return (isBuffered ? schedule.cycles : schedule.workCycles) * OverBudget(schedule.bytes, RingBudget);
    });
  }

  StencilGraph     m_Graph;
  std::vector<Box> m_Windows;
  SampleType       m_Type;
  Algebra          m_Algebra;
  double           m_RingBytes; // on one thread
};
} // namespace

OperatorPointer
PlanStencil(StencilGraph graph, const Workload & workload, const Precision & precision)
{
  const SampleType type = precision.Choose(graph.Roundings());
  if (!precision.IsExact())
  {
    graph.Balance();
  }
  return PlanStencil(std::move(graph), workload, type, Algebra::Sum);
}

OperatorPointer
PlanStencil(StencilGraph graph, const Workload & workload, SampleType type, Algebra algebra)
{
  return std::make_shared<StencilOperator>(std::move(graph), workload, type, algebra);
}
} // namespace itk::fastfiltering
