#pragma once

#include "Engine/Map.h"
#include "Separable/CentralDifference.h"

namespace itk::fastfiltering
{
/** For each axis, the filters of order 0, 1 and 2. */
using DifferenceTable = PerAxis<std::array<CentralDifference, 3>>;

/** A Map whose inputs are separable differences of one scalar source, with these orders along the axes.
 *
 * It has no border: the source must hold the targets' box and its halo, in `type`, as it does after Fuse. So it needs
 * no rings and copies nothing, and each difference goes to the function while it is in the first cache. */
OperatorPointer
MapDifferences(const DifferenceTable &    table,
               const std::vector<Index> & orders,
               PixelFunction              function,
               SampleType                 type);
} // namespace itk::fastfiltering
