#pragma once

#include "Core/Memory.h"
#include "Core/View.h"
#include "Engine/Workers.h"
#include "Stencil/Schedule.h"
#include "Stencil/Sums.h"

namespace itk::fastfiltering
{
/** One thread's rings, and the loop that takes a tile through a stencil graph. Each pixel is read once and written
 * once.
 *
 * The rows of the tile and its halo are numbered in raster order. At each step, every buffer gains a band of four rows
 * (####), a fixed `lead` ahead of the output. Its ring keeps the older rows (====) that later stages still read:
 *
 *                       row number --->
 *    input     . . . . ================####      read from the image, with its border
 *    stage 1   . . . ==============####          sums shifted rows of the input
 *    stage 2   . . . . . . ####                  sums rows of both, and is written to the image
 *                          |<-lead->|
 */
template <typename T>
class StencilExecutor
{
public:
  StencilExecutor(const StencilGraph & graph, const Schedule & schedule, const SumFunctions<T> & sums);

  /** Fills one component of a tile that is no larger than the schedule's. */
  void
  Run(const Source & source, const Targets & tiles, Coordinate component, ProgressReporter & progress);

private:
  struct RingStage
  {
    std::vector<RingStrip> strips;
    std::vector<T>         weights;
  };

  /** The next band that a buffer makes, relative to the tile's start. */
  struct Cursor
  {
    Box        box;
    Index      plane; // its first row
    Coordinate y;
    Coordinate step; // at which it is due
    Coordinate firstColumn;
    Coordinate vectors;
    Coordinate linesPerVector; // to prefetch

    [[nodiscard]] Coordinate
    Rows() const
    {
      return std::min(BandHeight, box.End(1) - y);
    }

    /** Of the band after this one, in an image of up to three dimensions. */
    [[nodiscard]] Index
    NextPosition(const Box & tile) const
    {
      return y + BandHeight < box.End(1) ? Position(tile) + Index{ 0, BandHeight }
                                         : tile.start + plane + Index{ 0, 0, 1 };
    }

    [[nodiscard]] Index
    Position(const Box & tile) const
    {
      return tile.start + plane + Index{ 0, y - box.start[1] };
    }
  };

  /** The newest rows of a ring. */
  [[nodiscard]] T * const *
  Band(Buffer buffer) const
  {
    return m_Oldest[buffer] + m_Schedule.rings[buffer].depth - BandHeight;
  }

  /** Sums into the buffer's ring, or straight into a target of the work type if one is given. */
  void
  SumBand(Buffer buffer, const Cursor & cursor, const View * target, Prefetcher & prefetcher) const;

  void
  MoveOn(Cursor & cursor, Coordinate lead) const;

  void
  TurnRings();

  const StencilGraph &          m_Graph;
  const Schedule &              m_Schedule;
  SumFunctions<T>               m_Sums;
  std::vector<RingStage>        m_Stages;
  Scratch<T>                    m_Scratch;
  std::vector<std::vector<T *>> m_Rows;   // each ring's rows twice over, so that any turn of it is contiguous
  std::vector<T * const *>      m_Oldest; // into m_Rows
};
} // namespace itk::fastfiltering
