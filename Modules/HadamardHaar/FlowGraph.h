#pragma once

#include "Core/Kernel.h"
#include "Engine/Operator.h"
#include "HadamardHaar/AxisTransform.h"

namespace itk::fastfiltering
{
/** One operation, applied to every block. */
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

/** The signal-flow graph of a block transform. The grid of blocks starts at the input's first pixel. */
struct FlowGraph
{
  [[nodiscard]] Index
  Block() const
  {
    Index block = Filled(1);
    std::transform(transforms.begin(), transforms.end(), block.begin(), [](const AxisTransform & transform) {
      return transform.size;
    });
    return block;
  }

  std::vector<AxisTransform> transforms; // for each axis
  std::vector<FlowAction>    actions;
};

/** As many actions as fit in the cache are fused. Larger blocks take a traversal for each group of axes. */
OperatorPointer
PlanFlow(FlowGraph flow, SampleType type);
} // namespace itk::fastfiltering
