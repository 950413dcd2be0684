#include "Hierarchical/Pyramid.h"
#include "Engine/Combine.h"

namespace itk::fastfiltering
{
Pyramid::Pyramid(const Hierarchy & hierarchy, unsigned levels, bool laplacian)
  : m_Type(hierarchy.HeldType())
{
  for (unsigned level = 0; level < levels; ++level)
  {
    const unsigned from = hierarchy.Cascades() ? level : 0;
    m_Descents.push_back(from > 0 ? hierarchy.Levels(from - 1, from) : nullptr);
    m_Outputs.push_back(laplacian && level + 1 < levels ? hierarchy.Laplacian(from, level)
                                                        : hierarchy.Levels(from, level));
  }
}

Pyramid::Pyramid(std::vector<StepPointer> outputs)
  : m_Descents(outputs.size())
  , m_Outputs(std::move(outputs))
{}

auto
Pyramid::PlanLevels(const std::vector<Box> & targets, const Box & domain) const -> std::vector<LevelPlan>
{
  std::vector<LevelPlan> stops;
  for (const StepPointer & descent : m_Descents)
  {
    const Box before = stops.empty() ? domain : stops.back().domain;
    stops.push_back({ descent ? descent->OutputSupport(before) : before, {}, 0, 0 });
  }
  for (std::size_t i = stops.size(); i-- > 0;)
  {
    LevelPlan & stop = stops[i];
    stop.needed = m_Outputs[i]->InputRegion(targets[i], stop.domain);
    stop.outputCycles = m_Outputs[i]->Predict(targets[i], stop.domain).cycles;
    if (i + 1 < stops.size())
    {
      LevelPlan &         next = stops[i + 1];
      const StepPointer & descent = m_Descents[i + 1];
      stop.needed = Hull(stop.needed, descent ? descent->InputRegion(next.needed, stop.domain) : next.needed);
      next.descentCycles = descent ? descent->Predict(next.needed, stop.domain).cycles : 0;
    }
  }
  return stops;
}

Box
Pyramid::InputRegion(const std::vector<Box> & targets, const Box & domain) const
{
  return PlanLevels(targets, domain).front().needed;
}

void
Pyramid::Fill(const Source & source, const std::vector<View> & targets, Workers & workers) const
{
  std::vector<Box> boxes;
  boxes.reserve(targets.size());
  for (const View & target : targets)
  {
    boxes.push_back(target.box);
  }
  const std::vector<LevelPlan> stops = PlanLevels(boxes, source.domain);
  double                       total = 0;
  for (const LevelPlan & stop : stops)
  {
    total += stop.descentCycles + stop.outputCycles;
  }
  std::optional<Intermediate> level;
  for (std::size_t i = 0; i < stops.size(); ++i)
  {
    if (m_Descents[i])
    {
      PartOfJob part(workers, stops[i].descentCycles / total);
      level = Intermediate(*m_Descents[i], level ? level->source : source, stops[i].needed, m_Type, part);
    }
    PartOfJob part(workers, stops[i].outputCycles / total);
    m_Outputs[i]->FillByPieces(level ? level->source : source, targets[i], part);
  }
}

std::vector<Box>
ReconstructionNeeds(const Hierarchy & hierarchy, unsigned levels, const Box & target)
{
  std::vector<Box> boxes{ target };
  for (unsigned level = 1; level < levels; ++level)
  {
    boxes.push_back(hierarchy.Expand(level - 1)->InputRegion(boxes.back(), hierarchy.GridOf(level).region));
  }
  return boxes;
}

void
Reconstruct(const Hierarchy & hierarchy, const std::vector<Source> & levels, const View & target, Workers & workers)
{
  const StepPointer copy = hierarchy.Levels(0, 0);
  const WorkType    type = hierarchy.HeldType();
  PreparedOperator  sum = copy->Prepare(levels.back(), {}, workers);
  for (std::size_t level = levels.size() - 1; level-- > 0;)
  {
    const StepPointer      raise = hierarchy.Expand(static_cast<unsigned>(level));
    const Box              domain = levels[level + 1].domain;
    const PreparedOperator raised = [=, coarse = std::move(sum)](const View & tile, Workers & worker) {
      PartOfJob          half(worker, 0.5);
      const Intermediate held(coarse, raise->InputRegion(tile.box, domain), domain, tile.components, type, half);
      raise->Fill(held.source, tile, half);
    };
    sum = [=, detail = copy->Prepare(levels[level], {}, workers)](const View & part, Workers & partWorkers) {
      const auto cycles = [&](const Box & tile) { return raise->Predict(tile, domain).cycles; };
      FillCombined(detail, Combination::Sum, raised, cycles, type, part, partWorkers);
    };
  }
  sum(target, workers);
}
} // namespace itk::fastfiltering
