#pragma once

#include "Matching/DifferenceRows.h"
#include "Matching/Matching.h"
#include "Matching/WindowSums.h"

namespace itk::fastfiltering
{
/** A block with a larger magnitude is not sought, as its sums could overflow. */
constexpr double LargestBlockValue = 1e130;

/** The state of one block's search. */
struct BlockMatch
{
  bool   isSought = true; // not if it is outside the mask, is not finite, or is flat and cannot do better than to stay
  Index  displacement{};
  double cost = HUGE_VAL;
};

/** Matches a tile of blocks together, by summing the squared differences at every displacement.
 *
 * The blocks of a row fill the lanes. Where the stride divides the size, overlapping blocks share the sums of their
 * cells. With the moments of the windows, the sums bound all three metrics, and the few displacements that may be best
 * get their exact costs.
 *
 * Products take half the arithmetic of differences. They serve where each block can lose its own mean, and the moving
 * image has no large offset that would drown them in rounding. */
template <typename T>
class SharedDifferences
{
public:
  /** `displacements` lists all within the radius, in the order in which they win ties. */
  SharedDifferences(const BlockSearch & search, const std::vector<Index> & displacements);

  /** `matches` has an entry for each block of the tile, in raster order. Returns false if float cannot serve. */
  bool
  Match(const Source & fixed, const Source & moving, const Box & tile, std::vector<BlockMatch> & matches, Workers &);

  /** The cycles for a tile of this size, with a steep penalty if it takes too much memory. */
  static double
  Cycles(const BlockSearch & search, const Index & tileSize);

  Coordinate exactCount = 0;

private:
  /** Strips of a brick, whose pixels are vectors: each lane has the pixels of another cell of a row. */
  struct Dealt
  {
    Scratch<T> samples{ 0 };
    Index      strides{}; // within a strip
    Coordinate stripSamples = 0;
  };

  /** Brings the fixed pixels near to the moving ones, in the ways that the metric ignores. Then the sums cancel little.
   */
  struct Scaling
  {
    [[nodiscard]] double
    operator()(double value) const
    {
      return (value - from) * gain + to;
    }

    double from = 0;
    double gain = 1;
    double to = 0;
  };

  [[nodiscard]] Scaling
  ChooseScaling() const;

  /** Finds the blocks' own sums, and settles those that need no search. Returns whether any is left. */
  bool
  Settle(std::vector<BlockMatch> & matches, Workers & workers);

  /** Deals out samples that are laid out as the brick, for `count` cells in a row. Each takes `size[0]` of each row. */
  void
  Deal(const Brick<T> & brick, const T * samples, const Index & size, Coordinate count, Dealt & dealt) const;

  /** The first sample of the vector of cells that starts at this place in the tile. */
  [[nodiscard]] const T *
  FirstOf(Dealt & dealt, Index place) const;

  T *
  SumDifferences(const std::vector<BlockMatch> & matches, const Scaling & scaling, Workers & workers);

  /** If the metric needs them. Returns where each displacement finds its sums and its moments. */
  std::vector<Shift>
  DealMoments();

  void
  ChooseDisplacements(T * sums, const Scaling & scaling, std::vector<BlockMatch> & matches, Workers & workers);

  /** The mean of the block at this place in the tile, counted from a value. */
  [[nodiscard]] double
  MeanOf(const Index & place, double from) const;

  void
  MergeMoments();

  /** Finishes the blocks of one vector, the first of which has this number. */
  void
  TryCandidates(Coordinate first, std::vector<BlockMatch> & matches, Workers & workers);

  [[nodiscard]] double
  ExactCost(Coordinate number, const Index & block, const Index & displacement);

  const BlockSearch &        m_Search;
  const std::vector<Index> & m_Displacements;
  Coordinate                 m_Lanes = Lanes(sizeof(T));
  DifferenceRows<T>          m_Rows = DifferenceRowsFor<T>();
  SumFunction<T, T>          m_Sum = ExactFunctionsFor<T>().withBlock;

  // For the current tile
  Box                         m_Tile;
  Index                       m_Cells{}; // the size of their grid, with rows of whole vectors
  Brick<T>                    m_Fixed;
  Brick<T>                    m_Moving;
  std::vector<PixelRun>       m_Runs;
  std::vector<ExactSums>      m_Own; // of each block
  WindowMoments<T>            m_Moments;
  bool                        m_UsesProducts = false;
  bool                        m_HasMoments = false;
  Dealt                       m_DealtFixed;
  Dealt                       m_DealtMoving;
  Dealt                       m_DealtSpreads;
  Scratch<T>                  m_CellSums{ 0 };
  Scratch<T>                  m_BlockSums{ 0 };
  WindowSums<T>               m_Summer;
  std::vector<BlockCandidate> m_Candidates;
};
} // namespace itk::fastfiltering
