#pragma once

#include "Core/Box.h"
#include "Core/Sample.h"

namespace itk::fastfiltering
{
/** A mask's values. A set bit stands for the foreground; or, to erode, for all else. */
template <typename T>
struct MaskValues
{
  T    foreground;
  T    background;
  bool inverts;
};

/** Between a row of pixels, and one bit of each byte in a row. */
template <typename T>
struct BitRows
{
  void (
    *pack)(const MaskValues<T> & values, const T * pixels, Coordinate width, std::uint8_t bit, std::uint8_t * bytes);

  /** Pixels that are no longer foreground become background. All others outside the foreground keep their label. */
  void (*unpack)(const MaskValues<T> & values,
                 const T *             pixels,
                 Coordinate            width,
                 std::uint8_t          bit,
                 const std::uint8_t *  bytes,
                 T *                   results);
};

template <typename T>
BitRows<T>
BitRowsFor();
} // namespace itk::fastfiltering
