#pragma once

#include "Core/Box.h"

#include <optional>
#include <vector>

namespace itk::fastfiltering
{
/** A pass loads eight vectors whose positions differ in three bits, and runs several stages on them in registers. */
constexpr std::size_t HeldBits = 3;
constexpr std::size_t Registers = 1 << HeldBits;

template <typename T>
struct BlockOperation
{
  enum class Kind : std::uint8_t
  {
    AcrossRegisters, // butterflies between registers whose numbers differ in `bit`
    AcrossLanes,     // butterflies between lanes whose numbers differ in `bit`
    Scale
  };

  Kind     kind;
  unsigned bit;

  /** For a scaling, the factors. For butterflies, a mask that is zero where they are skipped, or null to skip none. */
  const T *                         table;
  Coordinate                        wrap;    // x & wrap indexes the table; 0 if one value serves a whole vector
  std::array<Coordinate, Registers> offsets; // in the table, for each register
};

/** The operations of most passes of Hadamard's transform: stages on the lowest bits of the lanes' numbers, then on
 * those of the registers, with none skipped; and last a constant factor. */
template <typename T>
struct PlainStages
{
  static constexpr unsigned MostAcrossLanes = 4;

  unsigned acrossLanes = 0;
  unsigned acrossRegisters = 0;
  T        factor = 1;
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
  const std::uint8_t *                   busy; // busy[x & busyWrap] is 0 for a group to skip; null to skip none
  Coordinate                             busyWrap;
  Coordinate                             sourceAhead; // the prefetch distance in samples; 0 for no prefetch
  Coordinate                             resultAhead;
  std::optional<PlainStages<T>>          plain; // the same operations, if they have that form
};

template <typename T>
using ButterflyFunction = void (*)(const ButterflyJob<T> &);

template <typename T>
ButterflyFunction<T>
ButterfliesFor();
} // namespace itk::fastfiltering
