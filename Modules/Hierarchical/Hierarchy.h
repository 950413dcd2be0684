#pragma once

#include "Engine/Operator.h"
#include "Hierarchical/Generator.h"
#include "Hierarchical/Stencils.h"

namespace itk::fastfiltering
{
constexpr unsigned DeepestLevel = 63;

/** The levels of a hierarchical correlation of an input on a given domain, in the full or the reduced form. Each level
 * equals that of an input that is padded infinitely. */
class Hierarchy
{
public:
  Hierarchy(const GeneratorSettings & settings, const Box & domain, const Workload & workload);

  /** Refuses the parameter `name` if the deepest level that it asks for, `value` - `excess`, is beyond the limits. */
  void
  VerifyLevel(const char * name, unsigned value, int excess) const;

  /** Where the nodes of a level lie, or the results of an operator on it. */
  [[nodiscard]] Grid
  GridOf(unsigned level, HierarchyOperator kind = HierarchyOperator::Smooth) const;

  /** Whether a level is cheaply made from the one before. If not, Levels and Laplacian need `from` to be 0. */
  [[nodiscard]] bool
  Cascades() const
  {
    return m_Reduces && !m_Generator.lattice.IsRotated();
  }

  [[nodiscard]] OperatorPointer
  Levels(unsigned from, unsigned to) const;

  /** Resamples `level` + 1 on the grid of `level`: by expansion, or in the full form by at most a half-pixel shift. */
  [[nodiscard]] OperatorPointer
  Expand(unsigned level) const;

  /** `level` minus the expansion of the next one. The source is level `from`. */
  [[nodiscard]] OperatorPointer
  Laplacian(unsigned from, unsigned level) const;

  /** Applies `kind` at a level, from the input. Only KernelDifference uses `surround`, and only derivatives `axis`. */
  [[nodiscard]] OperatorPointer
  Apply(HierarchyOperator kind, unsigned level, unsigned axis, const Hierarchy * surround) const;

  [[nodiscard]] SampleType
  IntermediateType() const
  {
    return m_Type;
  }

  [[nodiscard]] std::string
  Describe() const;

private:
  /** The offset of a level of the full form, in half pixels. */
  [[nodiscard]] Coordinate
  HalfShift(unsigned level) const;

  /** Appends the correlation that makes `level` of the full form, or with `mirrored` its transpose. */
  void
  AppendLevel(std::vector<Stencil> & stencils, unsigned level, bool mirrored = false) const;

  [[nodiscard]] std::vector<Stencil>
  FullForm(unsigned level) const;

  /** Appends the two-tap means that move `level` + 1 of the full form to the grid of `level`, if the grids differ. */
  void
  AppendShift(std::vector<Stencil> & stencils, unsigned level) const;

  [[nodiscard]] OperatorPointer
  ApplyInFull(HierarchyOperator kind, unsigned level, unsigned axis, const Box & domain) const;

  [[nodiscard]] OperatorPointer
  AlongAxes(const std::function<AxisFilter(const AxisFilter &)> & change) const;

  Generator  m_Generator;
  bool       m_Reduces;
  Box        m_Domain;
  Workload   m_Workload;
  SampleType m_Type;
};

/** Has a target for each level, the finest first. The last level of a Laplacian pyramid is the Gaussian one. */
OperatorPointer
PlanPyramid(const Hierarchy & hierarchy, unsigned levels, bool laplacian);

/** Has a source for each level of a Laplacian pyramid. It expands each and adds the next finer one, tile by tile. */
OperatorPointer
PlanReconstruction(const Hierarchy & hierarchy, unsigned levels);
} // namespace itk::fastfiltering
