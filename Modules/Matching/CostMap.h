#pragma once

#include "Engine/Workers.h"
#include "Matching/Pattern.h"
#include "Matching/Separation.h"

#include <map>
#include <mutex>

namespace itk::fastfiltering
{
/** Lower bounds on the costs of windows, from which separated matches are picked.
 *
 * Each match suppresses its neighbours, so most good windows are never matches. Only the window that has the least
 * bound gets its exact cost, and it is a match if that is still the least. A heap holds the least of each block. */
class CostMap
{
public:
  explicit CostMap(const Box & windows);

  [[nodiscard]] View
  AsView() const
  {
    return View::Dense(m_Costs, SampleType::Double, 1, m_Windows);
  }

  void
  Fill(const Box & windows, double bound);

  void
  Set(const Index & window, double bound)
  {
    m_Costs[NumberOf(window)] = bound;
  }

  /** Lets these windows take part, once all of their bounds are set. Threads may admit different ones at once. */
  void
  Admit(const Box & windows);

  /** From the best down. Ties go to the first in raster order. */
  std::vector<Match>
  Pick(std::size_t count, double threshold, const Separation & separation, ExactScorer & scorer, Workers & workers);

private:
  struct BlockShape
  {
    Coordinate              width;
    std::vector<Coordinate> rows; // their offsets
  };

  struct Entry
  {
    bool
    operator>(const Entry & other) const
    {
      return std::tie(bound, number) > std::tie(other.bound, other.number);
    }

    double             bound;  // the least in the block, when it was last scanned
    Coordinate         number; // of that window
    Coordinate         first;  // of the block's first window
    const BlockShape * shape;
  };

  [[nodiscard]] Coordinate
  NumberOf(const Index & window) const
  {
    return Dot(window - m_Windows.start, m_Strides);
  }

  const BlockShape &
  ShapeOf(const Index & size);

  void
  Scan(Entry & entry) const;

  Box                         m_Windows;
  Index                       m_Strides;
  std::shared_ptr<void>       m_Memory;
  double *                    m_Costs;
  std::mutex                  m_Mutex;
  std::vector<Entry>          m_Heap;
  std::map<Index, BlockShape> m_Shapes; // by their sizes
};
} // namespace itk::fastfiltering
