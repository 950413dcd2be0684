#pragma once

#include "Core/Memory.h"
#include "Median/KeyBrick.h"

namespace itk::fastfiltering
{
/** Picks the value of some rank from each window by minima and maxima alone, with a window in each lane of a vector.
 * Windows share no work.
 *
 * Each half of the window is sorted by the odd-even merges of K. E. Batcher, "Sorting Networks and Their Applications".
 * The halves need no merging: the (k + 1)-th least of two sorted lists is the least of max(a[i], b[k - 1 - i]).
 *
 * The network is built at run time, from steps that are compiled. A slot holds one vector:
 *
 *    slots    - a a a a a a a a a a a a a + + +  - b b b b b b b b b b b b + + + +      - the least key, + the greatest
 */
struct SelectionNetwork
{
  /** The most vectors that a step holds in registers. */
  static constexpr Coordinate Wires = 16;

  struct Step
  {
    enum class Kind : std::uint8_t
    {
      Sort,    // `count` pixels of the window, from number `pixel` on, into the slots
      Merge,   // two sorted lists of Wires / 2 slots
      Exchange // `count` pairs of slots, each pair by itself
    };

    Kind       kind;
    Coordinate slot;
    Coordinate stride; // between its slots
    Coordinate count;
    Coordinate pixel = 0;
  };

  /** The first slot of a sorted half, and its length. */
  struct Half
  {
    Coordinate slot;
    Coordinate count;
  };

  SelectionNetwork(Coordinate windowPixels, double wantedRank);

  /** Predicted for one vector of windows, without building the network. */
  static double
  Cycles(Coordinate windowPixels);

  [[nodiscard]] bool
  IsMedianOfNine() const
  {
    return pixels == 9 && place == 4;
  }

  Coordinate          pixels;
  double              rank;
  Coordinate          place; // of the wanted value, in a sorted window
  std::vector<Step>   steps;
  std::array<Half, 2> halves{};
  Coordinate          slots = 0;
};

/** One thread's slots. */
template <typename K>
class NetworkExecutor
{
public:
  explicit NetworkExecutor(const SelectionNetwork & network);

  void
  Run(const KeyBrick<K> & brick, const RowSink<K> & sink);

private:
  const SelectionNetwork & m_Network;
  Coordinate               m_Lanes = Lanes(sizeof(K));
  Coordinate               m_Block; // vectors that each step takes before the next starts
  Scratch<K>               m_Slots;
  Scratch<K>               m_Windows{ 0 }; // a block's, with their NaNs replaced
  Scratch<K>               m_Results{ 0 };
  std::vector<Coordinate>  m_WindowOffsets;
  std::vector<K> m_Sinking; // by the count of NaNs: how many must sort first, for the network to pick among the numbers
};
} // namespace itk::fastfiltering
