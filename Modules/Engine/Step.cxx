#include "Engine/Step.h"
#include "Core/Memory.h"
#include "Engine/Tiles.h"

#include <algorithm>

namespace itk::fastfiltering
{
namespace
{
class PlanStep final : public Step
{
public:
  PlanStep(PlanPointer plan, const Box & window)
    : m_Plan(std::move(plan))
    , m_Window(window)
  {}

  [[nodiscard]] Box
  InputRegion(const Box & target, const Box & domain) const override
  {
    return domain.Clamp(Dilate(target, m_Window));
  }

  [[nodiscard]] Box
  OutputSupport(const Box & domain) const override
  {
    return Dilate(domain, Mirror(m_Window));
  }

  [[nodiscard]] Demand
  Predict(const Box & target, const Box &) const override
  {
    return { m_Plan->Cost() * Samples(target), 0 };
  }

  [[nodiscard]] PreparedOperator
  Prepare(const Source & source, const Box &, Workers &) const override
  {
    return [this, source](const View & target, Workers & workers) { m_Plan->Run(source, target, workers); };
  }

private:
  PlanPointer m_Plan;
  Box         m_Window;
};

class ChainStep final : public Step
{
public:
  ChainStep(StepPointer first, StepPointer second, WorkType type)
    : m_First(std::move(first))
    , m_Second(std::move(second))
    , m_Type(type)
  {}

  [[nodiscard]] Box
  InputRegion(const Box & target, const Box & domain) const override
  {
    return m_First->InputRegion(Between(target, domain), domain);
  }

  [[nodiscard]] Box
  OutputSupport(const Box & domain) const override
  {
    return m_Second->OutputSupport(m_First->OutputSupport(domain));
  }

  [[nodiscard]] Demand
  Predict(const Box & target, const Box & domain) const override
  {
    const Box    between = Between(target, domain);
    const Demand first = m_First->Predict(between, domain);
    const Demand second = m_Second->Predict(target, m_First->OutputSupport(domain));
    return { first.cycles + second.cycles, Samples(between) + std::max(first.samples, second.samples) };
  }

  [[nodiscard]] double
  PreparedShare(const Box & target, const Box & domain) const override
  {
    const double first = FirstShare(target, domain);
    return first + (1 - first) * m_Second->PreparedShare(target, m_First->OutputSupport(domain));
  }

  [[nodiscard]] PreparedOperator
  Prepare(const Source & source, const Box & target, Workers & workers) const override
  {
    const double       share = FirstShare(target, source.domain) / PreparedShare(target, source.domain);
    PartOfJob          first(workers, share);
    PartOfJob          second(workers, 1 - share);
    const Intermediate held(*m_First, source, Between(target, source.domain), m_Type, first);
    return [memory = held.memory, fill = m_Second->Prepare(held.source, target, second)](
             const View & part, Workers & partWorkers) { fill(part, partWorkers); };
  }

private:
  [[nodiscard]] Box
  Between(const Box & target, const Box & domain) const
  {
    return m_Second->InputRegion(target, m_First->OutputSupport(domain));
  }

  [[nodiscard]] double
  FirstShare(const Box & target, const Box & domain) const
  {
    return m_First->Predict(Between(target, domain), domain).cycles / Predict(target, domain).cycles;
  }

  StepPointer m_First;
  StepPointer m_Second;
  WorkType    m_Type;
};

/** Another step, but for its reach or its source. */
class AlteredStep final : public Step
{
public:
  AlteredStep(StepPointer step, const std::optional<Box> & reach, std::function<Source(Source)> change)
    : m_Step(std::move(step))
    , m_Reach(reach)
    , m_Change(std::move(change))
  {}

  [[nodiscard]] Box
  InputRegion(const Box & target, const Box & domain) const override
  {
    return m_Step->InputRegion(target, domain);
  }

  [[nodiscard]] Box
  OutputSupport(const Box & domain) const override
  {
    return m_Reach ? *m_Reach : m_Step->OutputSupport(domain);
  }

  [[nodiscard]] Demand
  Predict(const Box & target, const Box & domain) const override
  {
    return m_Step->Predict(target, domain);
  }

  [[nodiscard]] double
  PreparedShare(const Box & target, const Box & domain) const override
  {
    return m_Step->PreparedShare(target, domain);
  }

  [[nodiscard]] PreparedOperator
  Prepare(const Source & source, const Box & target, Workers & workers) const override
  {
    return m_Step->Prepare(m_Change ? m_Change(source) : source, target, workers);
  }

private:
  StepPointer                   m_Step;
  std::optional<Box>            m_Reach;
  std::function<Source(Source)> m_Change;
};
} // namespace

void
Step::Fill(const Source & source, const View & target, Workers & workers) const
{
  const double share = PreparedShare(target.box, source.domain);
  PartOfJob    preparing(workers, share);
  PartOfJob    filling(workers, 1 - share);
  Prepare(source, target.box, preparing)(target, filling);
}

void
Step::FillByPieces(const Source & source, const View & target, Workers & workers) const
{
  const double budget = std::max(0x1p18, std::max(Samples(target.box), Samples(source.view.box)) / 6);
  if (Predict(target.box, source.domain).samples <= budget)
  {
    Fill(source, target, workers);
    return;
  }
  const Index  size = ChooseTileSize(target.box.size, CacheLineBytes / sizeof(float), 1, [&](const Index & trial) {
    const Demand demand = Predict(Middle(target.box, trial), source.domain);
    return demand.cycles * OverBudget(demand.samples, budget);
  });
  const Tiling tiling(target.box, size);
  for (Coordinate number = 0; number < tiling.Count(); ++number)
  {
    const Box piece = tiling.Tile(number);
    PartOfJob part(workers, Samples(piece) / Samples(target.box));
    Fill(source, target.Cropped(piece), part);
  }
}

StepPointer
AsStep(PlanPointer plan, const Box & window)
{
  return std::make_shared<PlanStep>(std::move(plan), window);
}

StepPointer
Chain(std::vector<StepPointer> steps, WorkType type)
{
  // Halves keep the nesting shallow, and with it the work of predicting a long chain.
  if (steps.size() == 1)
  {
    return steps.front();
  }
  const auto middle = steps.end() - static_cast<Coordinate>(steps.size() / 2);
  return std::make_shared<ChainStep>(
    Chain({ steps.begin(), middle }, type), Chain({ middle, steps.end() }, type), type);
}

StepPointer
Crop(StepPointer step, const Box & region)
{
  return std::make_shared<AlteredStep>(std::move(step), region, nullptr);
}

StepPointer
WithSource(StepPointer step, std::function<Source(Source)> change)
{
  return std::make_shared<AlteredStep>(std::move(step), std::nullopt, std::move(change));
}

Intermediate::Intermediate(const Step & step, const Source & input, const Box & box, WorkType type, Workers & workers)
  : Intermediate([&](const View & target, Workers & fillers) { step.Fill(input, target, fillers); },
                 box,
                 step.OutputSupport(input.domain),
                 input.view.components,
                 type,
                 workers)
{}

Intermediate::Intermediate(const PreparedOperator & fill,
                           const Box &              box,
                           const Box &              domain,
                           Coordinate               components,
                           WorkType                 type,
                           Workers &                workers)
  : memory(AllocateSamples(Samples(box) * static_cast<double>(components), type))
  , source{ View::Dense(memory.get(), SampleTypeFor(type), components, box), domain, {} }
{
  fill(source.view, workers);
}
} // namespace itk::fastfiltering
