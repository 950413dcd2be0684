#include "Engine/Operator.h"

#include <stdexcept>

namespace itk::fastfiltering
{
void
Operator::Run(const Sources & sources, const Targets & targets, Workers & workers) const
{
  const Boxes boxes = BoxesOf(targets);
  const Cost  cost = Predict(boxes, DomainsOf(sources));
  PartOfJob   preparing(workers, cost.preparing / cost.cycles);
  PartOfJob   filling(workers, 1 - cost.preparing / cost.cycles);
  Prepare(sources, boxes, preparing)(targets, filling);
}

double
Operator::CyclesPerSample(const Index & size) const
{
  const Box box{ {}, size };
  return Predict({ box }, { box }).cycles / Samples(box);
}

Boxes
UnaryOperator::InputRegions(const Boxes & targets, const Boxes & domains) const
{
  return { InputRegion(targets[0], domains[0]) };
}

Boxes
UnaryOperator::OutputSupports(const Boxes & domains) const
{
  Boxes supports(targetCount, OutputSupport(domains[0]));
  return supports;
}

Cost
UnaryOperator::Predict(const Boxes & targets, const Boxes & domains) const
{
  return { Cycles(targets[0], domains[0]) };
}

PreparedOperator
UnaryOperator::Prepare(const Sources & sources, const Boxes & targets, Workers &) const
{
  const auto differs = [&](const Box & box) { return box != targets[0]; };
  if (std::any_of(targets.begin(), targets.end(), differs))
  {
    throw std::logic_error("The targets of a unary operator must share a box.");
  }
  Source source = sources[0];
  source.border.rule = m_Border;
  return [this, source](const Targets & parts, Workers & workers) {
    std::optional<FlushingWorkers> flushing;
    Fill(source, parts, m_FlushesDenormals ? flushing.emplace(workers) : workers);
  };
}

Box
UnaryOperator::InputRegion(const Box & target, const Box & domain) const
{
  return PixelsRead(Dilate(target, m_Window), domain, m_Border);
}

Box
UnaryOperator::OutputSupport(const Box & domain) const
{
  Box support = Dilate(domain, Mirror(m_Window));
  for (unsigned axis = 0; axis < MaximumDimension && Repeats(m_Border); ++axis)
  {
    support = m_Window.start[axis] == 0 && m_Window.size[axis] == 1 ? support : support.With(axis, Unbounded);
  }
  return support;
}

OperatorPointer
Described(OperatorPointer inner, std::string description)
{
  const auto described = std::make_shared<Decorator>(std::move(inner));
  described->description = std::move(description);
  return described;
}

Boxes
BoxesOf(const Targets & targets)
{
  Boxes boxes(targets.size());
  std::transform(targets.begin(), targets.end(), boxes.begin(), std::mem_fn(&View::box));
  return boxes;
}

Boxes
DomainsOf(const Sources & sources)
{
  Boxes domains(sources.size());
  std::transform(sources.begin(), sources.end(), domains.begin(), std::mem_fn(&Source::domain));
  return domains;
}
} // namespace itk::fastfiltering
