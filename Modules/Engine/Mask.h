#pragma once

#include "Engine/Operator.h"

namespace itk::fastfiltering
{
/** Sets a tile of the targets to 0. Returns the smallest box that holds the mask's pixels there, if it has any. */
std::optional<Box>
ClearTile(const Source & mask, const Targets & targets, const Box & tile);

/** Sets the targets to 0 at those pixels of a box that are outside the mask. */
void
ClearOutside(const Source & mask, const Targets & targets, const Box & part);

/** Calls `fill` with disjoint boxes that hold the mask's pixels among those of the targets. Afterwards it sets
 * the targets to 0 outside the mask. */
void
WithinMask(const Source &                                        mask,
           const Targets &                                       targets,
           Workers &                                             workers,
           const std::function<void(const Boxes *, Workers &)> & fill);

/** An operator that fills only these disjoint boxes of its targets, each on one thread. */
OperatorPointer
OnlyOn(OperatorPointer inner, Boxes parts);
} // namespace itk::fastfiltering
