#pragma once

#include "Engine/Operator.h"
#include "Hierarchical/Generator.h"
#include "Hierarchical/Stencils.h"

namespace itk::fastfiltering
{
constexpr unsigned DeepestLevel = 63;

/** The levels of a hierarchical correlation of an input on a given domain, in the full or the reduced form.
 * Each level is what it would be on the input padded without end. */
class Hierarchy
{
public:
  Hierarchy(const GeneratorSettings & settings, const Box & domain, const Workload & workload);

  /** Refuses a level beyond the limits. The parameter has `name`, and is `excess` more than its deepest level. */
  void
  VerifyLevel(const char * name, unsigned value, int excess) const;

  /** Where the nodes of a level lie, or the results of an operator on it. */
  [[nodiscard]] Grid
  GridOf(unsigned level, HierarchyOperator kind = HierarchyOperator::Smooth) const;

  /** Whether a level is cheaply made from the one before. If not, `from` must be 0 below. */
  [[nodiscard]] bool
  Cascades() const
  {
    return m_Reduces && !m_Generator.lattice.Turns();
  }

  [[nodiscard]] OperatorPointer
  Levels(unsigned from, unsigned to) const;

  /** Takes the region of the next level to the grid of this one: by expansion, or in the full form by a mere shift. */
  [[nodiscard]] OperatorPointer
  Expand(unsigned level) const;

  /** From level `from`: `level` less the expanded next one. */
  [[nodiscard]] OperatorPointer
  Laplacian(unsigned from, unsigned level) const;

  /** From the input. KernelDifference takes `surround`, and the derivatives `axis`. */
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
  /** Twice the offset of a level of the full form. */
  [[nodiscard]] Coordinate
  HalfShift(unsigned level) const;

  /** Appends the correlation that makes `level` of the full form, or its mirror image, which leads back. */
  void
  AppendLevel(std::vector<Stencil> & stencils, unsigned level, bool mirrored = false) const;

  [[nodiscard]] std::vector<Stencil>
  FullForm(unsigned level) const;

  /** Appends the mean of neighbours that takes the next level of the full form to the grid of this one, if any. */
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
} // namespace itk::fastfiltering
