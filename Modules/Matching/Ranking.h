#pragma once

#include "Matching/RejectionCascade.h"
#include "Matching/Separation.h"

#include <atomic>
#include <set>

namespace itk::fastfiltering
{
/** Collects the best windows from all threads. Lower costs win, and ties go to the first in raster order.
 *
 * With a separation it only finds a limit for the cost of the matches, which a CostMap then picks. */
class Ranking final : public MatchCollector
{
public:
  Ranking(const Box & windows, std::size_t count, double threshold, const Separation & separation);

  [[nodiscard]] double
  Limit(const Index & window) const override;

  void
  Offer(double cost, const Index & window) override;

  [[nodiscard]] bool
  ExpectsLimit() const;

  /** The best first. */
  [[nodiscard]] std::vector<Match>
  Kept() const;

private:
  using Key = std::pair<double, Coordinate>; // the cost, and the window's number in raster order

  void
  LimitTo(const Key & key);

  /** One match cannot suppress two windows that are twice the separation apart, so n such windows guarantee n matches
   * that cost no more than the worst of them. */
  void
  LimitByWitnesses();

  Box                     m_Windows;
  Index                   m_Strides;
  std::size_t             m_Count; // of matches
  Separation              m_Separation;
  std::mutex              m_Mutex;
  std::set<Key>           m_Kept;
  std::size_t             m_AddedSinceLimiting = 0;
  std::atomic<double>     m_LimitCost;
  std::atomic<Coordinate> m_LimitNumber{ std::numeric_limits<Coordinate>::max() };
};
} // namespace itk::fastfiltering
