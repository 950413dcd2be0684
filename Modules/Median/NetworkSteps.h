#pragma once

#include "Median/SelectionNetwork.h"

namespace itk::fastfiltering
{
/** Some vectors of adjacent windows. Pixel i of window x is keys[x + offsets[i]]. */
template <typename K>
struct WindowBlock
{
  const K *          keys;
  const Coordinate * offsets;
  Coordinate         vectors;
};

/** The vector code of a selection network. */
template <typename K>
struct NetworkSteps
{
  /** There is a set of slots for each vector of the block. */
  void (*select)(const SelectionNetwork & network, const WindowBlock<K> & block, K * slots, K * results);

  /** Copies windows of real pixels. In a window with n NaNs, the first sinking[n] of them get the least key. */
  void (*replaceNaNs)(const WindowBlock<K> & block,
                      Coordinate             pixels,
                      const K *              sinking,
                      K *                    copy,
                      const Coordinate *     copyOffsets);
};

template <typename K>
NetworkSteps<K>
NetworkStepsFor();
} // namespace itk::fastfiltering
