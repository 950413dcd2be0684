#pragma once

#include "OrientedGaussian/OrientedPlan.h"

namespace itk::fastfiltering
{
/** Whether the bank takes local derivatives, to weigh or refine the channel that won at each pixel. */
bool
InspectsWinners(const BankSettings & settings, const ScalePlan & scale);

/** The part of a tile whose local derivatives are held at once. They far outweigh the one basis image of a plane. */
Index
SlabSize(const ScalePlan & scale, Index tile);

/** The tiles of one scale. They do not depend on the threads, since an FFT's bits depend on its tile. */
Index
BankTileSize(const OrientedPlan & plan, const ScalePlan & scale, const Box & region);

/** An estimate of RunBank's peak memory, besides its source and targets. */
double
BankScratchBytes(const OrientedPlan & plan, const Box & region, unsigned threads);
} // namespace itk::fastfiltering
