#pragma once

#include "Core/View.h"
#include "Matching/RejectionCascade.h"

#include <atomic>
#include <mutex>
#include <numeric>
#include <set>
#include <unordered_map>

namespace itk::fastfiltering
{
struct Match
{
  Index  window;
  double cost;
};

/** A set of accepted windows, each of which suppresses all others within a distance. */
class NonMaximumSuppression
{
public:
  NonMaximumSuppression(double distance, const Grid::Point & spacing);

  /** Whether a window is nearer than the distance to any that was added. */
  [[nodiscard]] bool
  Suppresses(const Index & window) const;

  void
  Add(const Index & window);

private:
  struct CellHash
  {
    std::size_t
    operator()(const Index & cell) const noexcept
    {
      return std::accumulate(cell.rbegin(), cell.rend(), std::size_t{}, [](std::size_t hash, Coordinate x) {
        return hash * 1000003 + static_cast<std::size_t>(x);
      });
    }
  };

  [[nodiscard]] Index
  CellOf(Index window) const;

  double                                          m_Distance;
  Grid::Point                                     m_Spacing; // 0 on the axes that the image lacks
  std::unordered_multimap<Index, Index, CellHash> m_Windows; // by cells as wide as the distance
};

/** Collects the best windows from all threads. Lower costs win, and ties go to the first in raster order.
 *
 * A window is a match unless it is too near a better match. Suppression may discard most windows, so a round keeps a
 * bounded number of them. If those give too few matches, another round searches the rest. */
class Ranking final : public MatchCollector
{
public:
  Ranking(const Box & windows, std::size_t count, double threshold, double separation, const Grid::Point & spacing);

  [[nodiscard]] double
  Limit() const override
  {
    return m_LimitCost;
  }

  [[nodiscard]] bool
  Wants(double cost, const Index & window) const override;

  void
  Offer(double cost, const Index & window) override;

  /** Takes the matches from the windows that were kept. Returns false if another round is needed. */
  bool
  EndRound();

  std::vector<Match> matches;

private:
  using Key = std::pair<double, Coordinate>; // the cost, and the window's number in raster order

  [[nodiscard]] Index
  WindowOf(Coordinate number) const;

  void
  LimitTo(const Key & key);

  /** Lowers the limit. One match cannot suppress two windows that are twice the separation apart, so n such windows
   * guarantee n matches that cost no more than the worst of them. */
  void
  LowerLimit();

  Box                     m_Windows;
  Index                   m_Strides;
  std::size_t             m_Count; // of matches
  double                  m_Threshold;
  double                  m_Separation;
  Grid::Point             m_Spacing;
  NonMaximumSuppression   m_Matched;
  std::mutex              m_Mutex;
  std::set<Key>           m_Kept;
  std::size_t             m_AddedSinceLowering = 0;
  bool                    m_HasDropped = false; // whether a window was dropped for want of room
  std::atomic<double>     m_LimitCost;
  std::atomic<Coordinate> m_LimitNumber{ std::numeric_limits<Coordinate>::max() };
};
} // namespace itk::fastfiltering
