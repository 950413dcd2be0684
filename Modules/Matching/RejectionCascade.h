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

/** How many windows reached each of the expensive stages. */
struct CascadeCounts
{
  Coordinate convolved = 0; // windows of tiles on which rejection failed
  Coordinate exact = 0;     // windows summed in double
};

enum class SearchMode : std::uint8_t
{
  MayDefer, // Stop if the cheapest bound leaves many windows, since a later, lower limit may reject them.
  Complete,
  WithResiduals // Skip the cheapest bound.
};

struct DeferredTile
{
  double least; // the lowest bound among the surviving windows
  double share; // the fraction of the tile's windows that survive
};

/** Searches one tile. Lower bounds from ever finer grids of cells reject windows, and the survivors go to the collector
 * with their exact costs. Each stage runs only if it is predicted to save more time than it takes. */
template <typename T>
class RejectionCascade
{
public:
  /** Plans the operator that correlates a tile with a kernel. It is called at most once for each pattern. */
  using Convolver = std::function<OperatorPointer(const Kernel &, const Workload &)>;

  /** `tileSize` is the most windows that a tile has along each axis. Tiles are stored with their axes in `order`, but
   * all arguments and results are in the image's own order. */
  RejectionCascade(const Index &     patternSize,
                   Metric            metric,
                   const Index &     tileSize,
                   const AxisOrder & order = {},
                   Convolver         convolver = {});

  void
  SetPattern(const std::vector<double> & samples);

  void
  Load(const Source & source, const Box & windows);

  /** Computes the exact cost of one window of the loaded tile, and offers it to the collector. */
  void
  Try(const Index & window, MatchCollector & collector);

  /** Searches the loaded tile. If it defers the tile instead, it returns a summary of the survivors. */
  std::optional<DeferredTile>
  Search(MatchCollector & collector, SearchMode mode, Workers & workers);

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
  Prune(const MatchCollector & collector);

  /** Offers the survivor with the lowest bound, to lower the limit early. Then prunes, and returns the number left. */
  double
  TryBestSurvivor(MatchCollector & collector);

  void
  ApplyBound(const CellProjection<T> & projection,
             const T *                 cells,
             T                         slack,
             const MatchCollector &    collector,
             Workers &                 workers);

  void
  SumWindows();

  /** Offers and removes the constant windows. Bounds cannot reject them, but those of one value share one cost. */
  void
  OfferFlatWindows(MatchCollector & collector);

  /** The cycles to correlate the whole tile. */
  double
  ConvolutionCycles();

  void
  Convolve(const MatchCollector & collector, Workers & workers);

  void
  Refine(double left, MatchCollector & collector, Workers & workers);

  void
  OfferSurvivors(MatchCollector & collector, Workers & workers);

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

  // For the loaded tile.
  Box          m_Windows;
  Coordinate   m_Count = 0; // samples of the brick that are in use
  bool         m_HasSums = false;
  bool         m_HasOfferedFlat = false;
  Survivors<T> m_Survivors;
  Survivors<T> m_Next;
};
} // namespace itk::fastfiltering
