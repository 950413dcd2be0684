#pragma once

#include "Core/Kernel.h"
#include "Engine/Step.h"
#include "HadamardHaar/AxisTransform.h"

namespace itk::fastfiltering
{
/** One thing that is done to every block. */
struct FlowAction
{
  enum class Kind : std::uint8_t
  {
    Forward,    // the stages along an axis
    Transposed, // the same, in reverse
    Scale,
    ToSequency,
    FromSequency
  };

  Kind     kind;
  unsigned axis = 0;
  Kernel   factors{}; // of a scaling: the block's size on some axes, and 1 on the others
};

/** A flow of additions on a grid of blocks that starts at the input's first pixel. */
struct Flow
{
  [[nodiscard]] Index
  Block() const
  {
    Index block = Filled(1);
    std::transform(members.begin(), members.end(), block.begin(), [](const Member & member) { return member.size; });
    return block;
  }

  std::vector<Member>     members; // for each axis
  std::vector<FlowAction> actions;
};

/** As many actions as fit in the cache are fused. Larger blocks take a traversal for each group of axes. */
StepPointer
PlanFlow(Flow flow, WorkType type);
} // namespace itk::fastfiltering
