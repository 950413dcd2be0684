#pragma once

#include "Engine/Brick.h"
#include "Engine/Operator.h"
#include "Matching/Pattern.h"
#include "Matching/WindowSums.h"

namespace itk::fastfiltering
{
/** Keeps the best windows. Windows are named by their first pixel. */
class MatchCollector
{
public:
  virtual ~MatchCollector() = default;

  /** No window that costs more is wanted. It never rises. */
  [[nodiscard]] virtual double
  Limit() const = 0;

  /** Whether a window of this cost could still be kept. */
  [[nodiscard]] virtual bool
  Wants(double cost, const Index & window) const = 0;

  /** A window may be offered twice. */
  virtual void
  Offer(double cost, const Index & window) = 0;
};

/** How much of a search each stage settled. */
struct CascadeCounts
{
  Coordinate convolved = 0; // windows of tiles on which rejection failed
  Coordinate exact = 0;     // windows summed in double
};

enum class Start : std::uint8_t
{
  Tentatively, // Stop if the cheapest bound leaves much to do, since a later limit may spare that.
  Plainly,
  WithResiduals // Skip the cheapest bound.
};

struct Leftover
{
  double least; // that a window may cost
  double share; // of the windows
};

/** Offers a collector every window of a tile that it may want, with its exact cost. Bounds on ever finer cells reject
 * the rest. Each stage runs only if it is predicted to cost less than what it saves. */
template <typename T>
class RejectionCascade
{
public:
  /** Makes the plan that correlates a tile with a kernel. It is asked at most once for each pattern. */
  using Convolver = std::function<OperatorPointer(const Kernel &, const Workload &)>;

  /** No tile may have more windows along an axis than `tileSize`. Tiles are held in `order`, which shows in no
   * argument and no result. */
  RejectionCascade(const Index &     patternSize,
                   Metric            metric,
                   const Index &     tileSize,
                   const AxisOrder & order = {},
                   Convolver         convolver = {});

  void
  SetPattern(const std::vector<double> & samples);

  void
  Load(const Source & source, const Box & windows);

  /** Offers one window of the tile that is loaded. */
  void
  Try(const Index & window, MatchCollector & collector);

  /** Returns what is left, if it stopped. */
  std::optional<Leftover>
  Search(MatchCollector & collector, Start start, Workers & workers);

  CascadeCounts counts;

private:
  [[nodiscard]] Index
  WindowAt(Coordinate offset) const;

  [[nodiscard]] double
  ExactCycles() const;

  [[nodiscard]] double
  SummingCycles(const Index & size) const;

  /** Drops the survivors that are beyond the collector's limit by now. Returns the number of windows left. */
  double
  Thin(const MatchCollector & collector);

  /** Offers the most promising survivors, to lower the limit early. Then thins. */
  double
  Probe(MatchCollector & collector);

  void
  Screen(const CellProjection<T> & projection,
         const T *                 cells,
         T                         slack,
         const MatchCollector &    collector,
         Workers &                 workers);

  void
  SumWindows();

  /** No bound can tell a flat window from a nearly flat one, but all of one value cost the same. */
  void
  SettleFlatWindows(MatchCollector & collector);

  /** The cycles to correlate the whole tile. */
  double
  ConvolutionCycles();

  void
  Convolve(const MatchCollector & collector, Workers & workers);

  void
  Refine(double left, MatchCollector & collector, Workers & workers);

  void
  Finish(MatchCollector & collector, Workers & workers);

  BoundFunctions<T> m_Functions = BoundsFor<T>();
  Coordinate        m_Lanes = Lanes(sizeof(T));
  AxisOrder         m_Order;
  Index             m_TileSize;
  Brick<T>          m_Image;
  Pattern<T>        m_Pattern;
  Convolver         m_Convolver;
  OperatorPointer   m_Convolution;
  WindowSums<T>     m_Summer;
  Scratch<T>        m_Centred{ 0 };
  Scratch<T>        m_Cells{ 0 };
  Scratch<T>        m_Sums{ 0 };
  Scratch<T>        m_Squares{ 0 };
  Scratch<T>        m_Spare{ 0 };

  // For the tile in hand.
  Box          m_Windows;
  Coordinate   m_Count = 0; // samples of the brick that are in use
  bool         m_HasSums = false;
  bool         m_HasSettledFlat = false;
  Survivors<T> m_Survivors;
  Survivors<T> m_Next;
};
} // namespace itk::fastfiltering
