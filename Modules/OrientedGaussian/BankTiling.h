#pragma once

#include "OrientedGaussian/OrientedPlan.h"

namespace itk::fastfiltering
{
/** Whether the bank takes local derivatives, to weigh or refine the channel that won at each pixel. */
bool
InspectsWinners(const BankSettings & settings, const ScalePlan & scale);

/** The part of a tile whose local derivatives are held at once. They take far more memory than a single basis image. */
Index
SlabSize(const ScalePlan & scale, Index tile);

/** The size of a scale's tiles. It depends on the threads only where that changes no bit. */
Index
BankTileSize(const OrientedPlan & plan, const ScalePlan & scale, const Box & region, unsigned threads);

/** An estimate of RunBank's peak memory, besides its source and targets. */
double
BankScratchBytes(const OrientedPlan & plan, const Box & region, unsigned threads);
} // namespace itk::fastfiltering
