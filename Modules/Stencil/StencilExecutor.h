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

  /** The band that a buffer makes next.
   *
   * Positions are changed and read one coordinate at a time. To load as a vector what was just stored in parts, the
   * processor would wait for all earlier stores, and so for the image's memory. */
  struct Cursor
  {
    Box        box;
    Index      plane; // its first row
    Index      position;
    Index      following; // the position of the band after it
    Coordinate step;      // at which it is due
    Coordinate firstColumn;
    Coordinate vectors;
    Coordinate linesPerVector; // to prefetch

    [[nodiscard]] Coordinate
    Rows() const
    {
      return std::min(BandHeight, box.End(1) - position[1]);
    }

    void
    FindFollowing()
    {
      following[1] += BandHeight;
      if (following[1] >= box.End(1))
      {
        following[1] = box.start[1];
        box.Next(following, 2);
      }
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
  MoveOn(Cursor & cursor, const Box & tile, Coordinate lead) const;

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
