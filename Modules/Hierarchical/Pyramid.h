#pragma once

#include "Hierarchical/Hierarchy.h"

namespace itk::fastfiltering
{
/** Several results of one input, each made from the input or from a coarser copy of it. */
class Pyramid
{
public:
  /** Level 0 is the finest. The last level of a Laplacian pyramid is the Gaussian one. */
  Pyramid(const Hierarchy & hierarchy, unsigned levels, bool laplacian);

  /** Each output straight from the input. */
  explicit Pyramid(std::vector<StepPointer> outputs);

  [[nodiscard]] Box
  InputRegion(const std::vector<Box> & targets, const Box & domain) const;

  void
  Fill(const Source & source, const std::vector<View> & targets, Workers & workers) const;

private:
  /** What each output reads, and all that come after it. */
  struct LevelPlan
  {
    Box    domain;
    Box    needed;
    double descentCycles;
    double outputCycles;
  };

  [[nodiscard]] std::vector<LevelPlan>
  PlanLevels(const std::vector<Box> & targets, const Box & domain) const;

  std::vector<StepPointer> m_Descents; // to what each output is made from; null for the same as the one before
  std::vector<StepPointer> m_Outputs;
  WorkType                 m_Type = WorkType::Float;
};

/** The pixels of each level of a Laplacian pyramid that `target` is made from. */
std::vector<Box>
ReconstructionNeeds(const Hierarchy & hierarchy, unsigned levels, const Box & target);

/** Raises each level and adds the next finer one. Each tile goes through all levels, so none is held whole. */
void
Reconstruct(const Hierarchy & hierarchy, const std::vector<Source> & levels, const View & target, Workers & workers);
} // namespace itk::fastfiltering
