#pragma once

#include "Core/Memory.h"
#include "Engine/Operator.h"

namespace itk::fastfiltering
{
/** Each operator on the results of the one before. Those are stored whole, as `type`, when the chain is prepared. */
OperatorPointer
Chain(const std::vector<OperatorPointer> & operators, SampleType type);

struct FuseLimits
{
  double tileBytes = RingBudget / 4; // of a thread's intermediate, which the rings of both operators come on top of
  double slowdown = 1.1;             // Tiles may take this many times as long as storing the whole intermediate.
};

/** `second` on the results of `first`, tile by tile, with no image between them. Where the halos of the tiles would
 * cost more than storing the results of `first`, they are stored. The targets of `second` share a box. The tiles depend
 * on the threads, so neither operator may be one whose rounding depends on the box that it fills, such as the FFT. */
OperatorPointer
Fuse(OperatorPointer first, OperatorPointer second, SampleType type, const FuseLimits & limits = {});

struct Branch
{
  OperatorPointer inner;
  std::ptrdiff_t  firstSource = 0; // It takes the sources from this one on.
};

/** Several operators side by side. The targets are those of the first, then those of the second, and so on. */
OperatorPointer
Parallel(std::vector<Branch> branches);

/** Later operators see the result only within `region`, and apply their border rule there. By default that is the
 * domain of the source. */
OperatorPointer
Crop(OperatorPointer inner, const std::optional<Box> & region = {});

/** Runs an operator piece by piece, if its intermediates would exceed about a sixth of the image. */
void
RunInPieces(const Operator & inner, const Sources & sources, const Targets & targets, Workers & workers);

/** Wraps an operator so that it runs through RunInPieces, and stores nothing when it is prepared. */
OperatorPointer
InPieces(OperatorPointer inner);
} // namespace itk::fastfiltering
