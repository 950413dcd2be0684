#pragma once

#include "Matching/TileScorer.h"

namespace itk::fastfiltering
{
class CostMap;

/** Keeps the best windows. Windows are named by their first pixel. Threads share it. */
class MatchCollector
{
public:
  virtual ~MatchCollector() = default;

  /** Of this window and those after it in raster order, none that costs more is wanted. It never rises. */
  [[nodiscard]] virtual double
  Limit(const Index & window) const = 0;

  /** A window may be offered twice. */
  virtual void
  Offer(double cost, const Index & window) = 0;
};

/** What became of the windows. */
struct CascadeCounts
{
  Coordinate rejected = 0; // by their projections
  Coordinate scored = 0;   // with the others of their tile
  Coordinate exact = 0;    // sums in double
};

/** The errors that a map of scores may have in float and in double, as ScoreJob defines them. */
constexpr double FloatScoreTolerance = 1e-4;
constexpr double DoubleScoreTolerance = 1e-8;

struct CascadeOutputs
{
  MatchCollector * collector = nullptr;
  CostMap *        costs = nullptr; // If there is one, it gets the candidates, and the collector only a few good ones.
  std::optional<View> scores{};
  bool                expectsLimit = true; // whether the collector may come to one, without which no window is rejected
};

/** Searches windows in up to three stages, of which each allows for its own rounding:
 *
 * 1. A Screen rejects windows by their projections.
 * 2. Where that leaves too many of a tile, or their scores are wanted, a TileScorer bounds them all closely.
 * 3. The windows that may still be within the collector's limit get their exact costs.
 */
class RejectionCascade
{
public:
  /** For windows of one size, and patterns of one shape. */
  RejectionCascade(const Index & windows, const Index & patternSize, double area);

  /** The image's view must hold all that the windows cover. */
  CascadeCounts
  Run(const Pattern & pattern, const Source & image, const Box & windows, const CascadeOutputs &, Workers & workers);

  /** For all the windows, if none is rejected. */
  [[nodiscard]] double
  Cycles() const
  {
    return m_Plan.tileCycles * m_Tiles;
  }

  /** One thread's memory, which is kept from run to run. */
  struct Scorers
  {
    TileScorer<float>  floats;
    TileScorer<double> doubles;
  };

private:
  AxisOrder                             m_Order;
  ScoringPlan                           m_Plan;
  double                                m_Tiles;
  std::vector<std::unique_ptr<Scorers>> m_Scorers;
};
} // namespace itk::fastfiltering
