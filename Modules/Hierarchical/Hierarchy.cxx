#include "Hierarchical/Hierarchy.h"
#include "Core/PlanTable.h"
#include "Engine/Combine.h"
#include "Hierarchical/LatticeOperators.h"
#include "Separable/SeparableTree.h"

#include <cmath>

namespace itk::fastfiltering
{
namespace
{
/** Levels are fused up to this ratio. Their equivalent kernel costs no more, and nothing is stored between them. */
constexpr Coordinate LargestFusedRatio = 32;
constexpr double     WidestLine = 0x1p21;

Index
Unit(unsigned axis, Coordinate length = 1)
{
  Index index{};
  index[axis] = length;
  return index;
}

OperatorPointer
Difference(OperatorPointer left, OperatorPointer right, SampleType type)
{
  return Combine({ std::move(left) }, Combination::Difference, { std::move(right) }, type);
}

/** The next level's nodes within these pixels, or the next node if there is none. Node n is at (a n + b) / 4. */
Interval
NodesWithin(const Interval & pixels, Coordinate a, Coordinate b)
{
  const Coordinate first = CeilDivide(4 * pixels.first - 1 - b, a);
  return { first, std::max(first, FloorDivide(4 * pixels.last + 2 - b, a)) };
}
} // namespace

Hierarchy::Hierarchy(const GeneratorSettings & settings, const Box & domain, const Workload & workload)
  : m_Generator(settings, Precision(workload, 1, false).KernelSlack())
  , m_Reduces(settings.reduces)
  , m_Domain(domain)
  , m_Workload(workload)
  , m_Type(RealType(workload))
{
  if (settings.type == HierarchyType::Fractional && !m_Reduces)
  {
    Refuse("Reduce is off, but Type is Fractional, which has only a reduced form; turn Reduce on.");
  }
}

void
Hierarchy::VerifyLevel(const char * name, unsigned value, int excess) const
{
  const auto fits = [&](unsigned level) {
    if (m_Generator.axes.empty())
    {
      return Samples(m_Generator.lattice.Window(m_Generator.kernel.window, level)) <= MaximumKernelVolume;
    }
    const AxisFilter & filter = m_Generator.axes.front();
    return m_Reduces || std::pow(static_cast<double>(filter.step), level - 1) * filter.Taps() <= WidestLine;
  };
  const Coordinate wanted = static_cast<Coordinate>(value) - excess;
  unsigned         deepest = 0;
  while (deepest < DeepestLevel && (deepest < wanted || wanted < 0) && fits(deepest + 1))
  {
    ++deepest;
  }
  if (wanted < 0 || wanted > deepest)
  {
    Refuse(name,
           " is ",
           value,
           "; with these settings it must be from ",
           std::max(excess, 0),
           " to ",
           Coordinate{ deepest } + excess,
           '.');
  }
}

Coordinate
Hierarchy::HalfShift(unsigned level) const
{
  // An even kernel moves the grid by half a pixel whenever its taps are an odd distance apart.
  const bool oddRatio = m_Generator.lattice.Fine(Unit(0))[0] % 2 == 1;
  return m_Generator.type == HierarchyType::Even && (oddRatio ? level % 2 == 1 : level > 0) ? 1 : 0;
}

Grid
Hierarchy::GridOf(unsigned level, HierarchyOperator kind) const
{
  const Lattice & lattice = m_Generator.lattice;
  const bool      rotated = lattice.IsRotated();
  const bool      fractional = m_Generator.type == HierarchyType::Fractional;
  const auto      quarters = fractional ? 6 : 4 * lattice.Fine(Unit(0))[0];
  const auto      shift = fractional ? 1 : 2 * HalfShift(1);

  Grid grid{ rotated && m_Reduces ? lattice.Power(level).Coarse(m_Domain) : m_Domain };
  for (unsigned axis = 0; axis < m_Generator.dimension; ++axis)
  {
    double spacing = 1;
    for (unsigned i = 0; i < level && !rotated; ++i, spacing *= static_cast<double>(quarters) / 4)
    {
      if (m_Reduces)
      {
        grid.region = grid.region.With(axis, NodesWithin(grid.region.Along(axis), quarters, shift));
        grid.origin[axis] += spacing * static_cast<double>(shift) / 4;
      }
    }
    grid.origin[axis] += m_Reduces ? 0 : static_cast<double>(HalfShift(level)) / 2;
    const Index direction = rotated ? lattice.Power(level).Fine(Unit(axis)) : Unit(axis);
    for (unsigned row = 0; row < m_Generator.dimension; ++row)
    {
      const double between = spacing * static_cast<double>(direction[row]); // two nodes of the reduced form
      grid.axes[axis][row] = m_Reduces ? between : static_cast<double>(row == axis);
      grid.origin[row] -= kind == HierarchyOperator::FirstDerivative ? between / 2 : 0;
    }
  }
  return grid;
}

void
Hierarchy::AppendLevel(std::vector<Stencil> & stencils, unsigned level, bool mirrored) const
{
  const Lattice    apart = m_Generator.lattice.Power(level - 1);
  const bool       even = m_Generator.type == HierarchyType::Even;
  const Coordinate shift = even ? (HalfShift(level) - HalfShift(level - 1) - apart.Fine(Unit(0))[0]) / 2 : 0;
  const auto       first = static_cast<Coordinate>(stencils.size());
  Index            shifts{};
  for (unsigned axis = 0; axis < m_Generator.dimension; ++axis)
  {
    shifts[axis] = shift;
    if (!m_Generator.axes.empty())
    {
      const AxisFilter::Phase & line = m_Generator.axes[axis].phases[0];
      stencils.push_back(
        LineStencil(apart.Fine(Unit(axis, line.first)) + Unit(axis, shift), apart.Fine(Unit(axis)), line.weights));
    }
  }
  if (m_Generator.axes.empty())
  {
    Stencil & stencil = stencils.emplace_back();
    m_Generator.kernel.ForEachTap([&](const Index & offset, double weight) {
      stencil.push_back({ InputBuffer, apart.Fine(offset) + shifts, weight });
    });
  }
  for (auto stencil = stencils.begin() + first; mirrored && stencil != stencils.end(); ++stencil)
  {
    for (Term & term : *stencil)
    {
      term.offset = Index{} - term.offset;
    }
  }
}

std::vector<Stencil>
Hierarchy::FullForm(unsigned level) const
{
  std::vector<Stencil> stencils;
  for (unsigned i = 1; i <= level; ++i)
  {
    AppendLevel(stencils, i);
  }
  return stencils;
}

void
Hierarchy::AppendShift(std::vector<Stencil> & stencils, unsigned level) const
{
  for (unsigned axis = 0; axis < m_Generator.dimension && HalfShift(level) != HalfShift(level + 1); ++axis)
  {
    stencils.push_back(LineStencil(Unit(axis, -HalfShift(level + 1)), Unit(axis), { 0.5, 0.5 }));
  }
}

OperatorPointer
Hierarchy::AlongAxes(const std::function<AxisFilter(const AxisFilter &)> & change) const
{
  AxisFilters filters;
  for (unsigned axis = 0; axis < m_Generator.dimension; ++axis)
  {
    filters[axis] = { change(m_Generator.axes[axis]) };
  }
  return SeparableTree({ std::move(filters) }, m_Workload);
}

OperatorPointer
Hierarchy::Levels(unsigned from, unsigned to) const
{
  if (!m_Reduces || from == to)
  {
    return PlanStencils(FullForm(to - from), m_Domain, m_Workload);
  }
  if (m_Generator.axes.empty())
  {
    return ReduceOnLattice(m_Generator.lattice, m_Generator.kernel, to - from);
  }
  std::vector<OperatorPointer> steps;
  const AxisFilter &           first = m_Generator.axes.front();
  for (unsigned level = from, count = 0; level < to; level += count)
  {
    count = 1;
    while (level + count < to && first.Period() == 1 && std::pow(first.step, count + 1) <= LargestFusedRatio)
    {
      ++count;
    }
    steps.push_back(AlongAxes([&](const AxisFilter & one) {
      AxisFilter all = one;
      for (unsigned i = 1; i < count; ++i)
      {
        all = Compose(all, one);
      }
      return all;
    }));
  }
  return Chain(steps, m_Type);
}

OperatorPointer
Hierarchy::Expand(unsigned level) const
{
  if (m_Reduces)
  {
    return m_Generator.axes.empty() ? ExpandOnLattice(m_Generator.lattice, m_Generator.kernel) : AlongAxes(Transpose);
  }
  std::vector<Stencil> stencils;
  AppendShift(stencils, level);
  return PlanStencils(stencils, m_Domain, m_Workload);
}

OperatorPointer
Hierarchy::Laplacian(unsigned from, unsigned level) const
{
  // The next level is confined to its region, since that is all that a reconstruction will have of it.
  const auto expanded = [&](const OperatorPointer & next) {
    return Chain({ Crop(next, GridOf(level + 1).region), Expand(level) }, m_Type);
  };
  if (!m_Reduces)
  {
    const OperatorPointer next = Levels(0, level + 1);
    return Difference(Levels(0, level), HalfShift(level) == HalfShift(level + 1) ? next : expanded(next), m_Type);
  }
  const OperatorPointer difference = Difference(Levels(0, 0), expanded(Levels(level, level + 1)), m_Type);
  return from == level ? difference : Chain({ Levels(from, level), difference }, m_Type);
}

OperatorPointer
Hierarchy::ApplyInFull(HierarchyOperator kind, unsigned level, unsigned axis, const Box & domain) const
{
  std::vector<Stencil> stencils = FullForm(level);
  if (kind == HierarchyOperator::LevelDifference || kind == HierarchyOperator::ExpandDifference)
  {
    const OperatorPointer centre = PlanStencils(stencils, domain, m_Workload);
    AppendLevel(stencils, level + 1);
    kind == HierarchyOperator::LevelDifference ? AppendShift(stencils, level) : AppendLevel(stencils, level + 1, true);
    return Difference(centre, PlanStencils(stencils, domain, m_Workload), m_Type);
  }
  const bool first = kind == HierarchyOperator::FirstDerivative;
  for (unsigned other = 0; other < m_Generator.dimension; ++other)
  {
    const Index               along = m_Generator.lattice.Power(level).Fine(Unit(other));
    const std::vector<double> difference = first ? std::vector{ -1.0, 1.0 } : std::vector{ -0.5, 1.0, -0.5 };
    stencils.push_back(
      LineStencil(Index{} - along, along, other == axis ? difference : std::vector(difference.size(), 1.0)));
  }
  return PlanStencils(stencils, domain, m_Workload);
}

OperatorPointer
Hierarchy::Apply(HierarchyOperator kind, unsigned level, unsigned axis, const Hierarchy * surround) const
{
  if (kind == HierarchyOperator::Smooth)
  {
    return Levels(0, level);
  }
  if (kind == HierarchyOperator::KernelDifference)
  {
    return Difference(Levels(0, level), surround->Levels(0, level), m_Type);
  }
  if (!m_Reduces)
  {
    return ApplyInFull(kind, level, axis, m_Domain);
  }
  if (kind == HierarchyOperator::ExpandDifference)
  {
    return Laplacian(0, level);
  }
  if (kind == HierarchyOperator::LevelDifference && m_Generator.type == HierarchyType::Fractional)
  {
    Refuse("Operator is LevelDifference, but Type is Fractional, whose kernels serve only the next level's nodes; "
           "use ExpandDifference or KernelDifference.");
  }
  // On its own nodes, a reduced level is the input of a full hierarchy.
  const OperatorPointer levels = Levels(0, level);
  return Chain({ levels, ApplyInFull(kind, 0, axis, levels->OutputSupports({ m_Domain })[0]) }, m_Type);
}

std::string
Hierarchy::Describe() const
{
  return PlanRow("Levels",
                 m_Reduces ? "each has fewer pixels than the last"
                           : "all have the input's size; Reduce would be faster") +
         (m_Generator.axes.empty()
            ? PlanRow("Kernel", m_Generator.kernel.CountTaps(), " taps")
            : PlanRow("Kernel", "separable, with ", m_Generator.axes[0].Taps(), " taps along each axis"));
}

OperatorPointer
PlanPyramid(const Hierarchy & hierarchy, unsigned levels, bool laplacian)
{
  OperatorPointer coarser; // makes all levels coarser than `level`, from the same source
  for (unsigned level = levels; level-- > 0;)
  {
    const unsigned        from = hierarchy.Cascades() ? level : 0;
    const OperatorPointer own =
      InPieces(laplacian && coarser ? hierarchy.Laplacian(from, level) : hierarchy.Levels(from, level));
    const std::vector<Branch> both{ { own }, { coarser } };
    coarser = coarser ? Parallel(both) : own;
    if (from > 0)
    {
      coarser = Chain({ hierarchy.Levels(from - 1, from), coarser }, hierarchy.IntermediateType());
    }
  }
  return Described(coarser, hierarchy.Describe());
}

OperatorPointer
PlanReconstruction(const Hierarchy & hierarchy, unsigned levels)
{
  const SampleType      type = hierarchy.IntermediateType();
  const OperatorPointer copy = hierarchy.Levels(0, 0);
  OperatorPointer       sum = copy;
  for (unsigned level = levels - 1; level-- > 0;)
  {
    sum = Combine({ copy }, Combination::Sum, { Fuse(Crop(sum), hierarchy.Expand(level), type), 1 }, type);
  }
  return Described(sum, hierarchy.Describe());
}
} // namespace itk::fastfiltering
