#pragma once

#include "Core/Box.h"

namespace itk::fastfiltering
{
/** A correlation along a row whose taps are dealt out to several runs in turn, as those of a reduction are to its
 * phases. The k-th tap of a run multiplies `run[offset + x + dilation k]` for result[x]. */
template <typename T>
struct RowCorrelationJob
{
  const T * const * runs;
  Coordinate        runCount;
  Coordinate        offset;
  Coordinate        dilation;
  const T *         weights; // run by run
  Coordinate        taps;
  Coordinate        width; // Up to two vectors beyond the last window are read, but have no effect.
  T *               result;
};

template <typename T>
using RowCorrelation = void (*)(const RowCorrelationJob<T> &);

/** For AVX-512, where every unaligned load straddles two cache lines. It loads once for four taps. Other targets get
 * null, and take a weighted sum of shifted rows. */
template <typename T>
RowCorrelation<T>
RowCorrelationFor();
} // namespace itk::fastfiltering
