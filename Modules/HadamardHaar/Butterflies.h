#pragma once

#include "Core/Box.h"

#include <vector>

namespace itk::fastfiltering
{
/** A pass holds eight vectors in registers, whose places differ in three bits, and does all it can to them. */
constexpr std::size_t HeldBits = 3;
constexpr std::size_t Registers = 1 << HeldBits;

template <typename T>
struct BlockOperation
{
  enum class Kind : std::uint8_t
  {
    AcrossRegisters, // that differ in `bit` of their number
    AcrossLanes,     // likewise
    Scale
  };

  Kind     kind;
  unsigned bit;

  /** The factors of a scaling. Of a butterfly, zero where it does not take place; null if it does everywhere. */
  const T *  table;
  Coordinate wrap; // the mask on x that gives the place in the table; 0 if one value serves a vector
  std::array<Coordinate, Registers> offsets; // in the table, for each register
};

/** One row of groups of vectors. */
template <typename T>
struct ButterflyJob
{
  const T *                              source;
  T *                                    result;
  std::array<Coordinate, Registers>      sourceOffsets;
  std::array<Coordinate, Registers>      resultOffsets;
  Coordinate                             width; // whole groups
  Coordinate                             heldX; // the bits of x that number registers
  const std::vector<BlockOperation<T>> & operations;
  const std::uint8_t * busy; // by x under `busyWrap`: whether a group has anything to do; null for all
  Coordinate           busyWrap;
  Coordinate           sourceAhead; // what to fetch for a later row; 0 for nothing
  Coordinate           resultAhead;
};

template <typename T>
using ButterflyFunction = void (*)(const ButterflyJob<T> &);

template <typename T>
ButterflyFunction<T>
ButterfliesFor();
} // namespace itk::fastfiltering
