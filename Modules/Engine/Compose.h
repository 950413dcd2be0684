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
  double slowdown = 1.1;             // that is borne, rather than store the whole intermediate
};

/** `second` on the results of `first`, tile by tile, with no image between them. Where the halos of the tiles would
 * cost more than storing the results of `first`, they are stored. The targets of `second` share a box. The tiles depend
 * on the threads, so the bits of neither operator may depend on the box that it fills, as those of the FFT do. */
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

/** Runs an operator piece by piece, if what it stores for all of the targets would rival the images. */
void
RunInPieces(const Operator & inner, const Sources & sources, const Targets & targets, Workers & workers);

/** An operator that runs so, and stores nothing when it is prepared. */
OperatorPointer
InPieces(OperatorPointer inner);
} // namespace itk::fastfiltering
