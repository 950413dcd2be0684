#include "Matching/Ranking.h"
#include "Core/Interruption.h"

#include <cmath>
#include <utility>

namespace itk::fastfiltering
{
namespace
{
constexpr std::size_t MostKept = 1 << 17;
}

NonMaximumSuppression::NonMaximumSuppression(double distance, const Grid::Point & spacing)
  : m_Distance(distance)
  , m_Spacing(spacing)
{}

Index
NonMaximumSuppression::CellOf(Index window) const
{
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    const double width = m_Spacing[axis] > 0 ? std::clamp(std::ceil(m_Distance / m_Spacing[axis]), 1.0, 0x1p60) : 1;
    window[axis] = FloorDivide(window[axis], static_cast<Coordinate>(width));
  }
  return window;
}

bool
NonMaximumSuppression::Suppresses(const Index & window) const
{
  const auto isNear = [&](const auto & entry) {
    double square = 0;
    for (unsigned axis = 0; axis < MaximumDimension; ++axis)
    {
      const double apart = static_cast<double>(entry.second[axis] - window[axis]) * m_Spacing[axis];
      square += apart * apart;
    }
    return std::sqrt(square) < m_Distance;
  };
  if (m_Windows.size() < 64)
  {
    return std::any_of(m_Windows.begin(), m_Windows.end(), isNear);
  }
  Index reach{};
  std::transform(m_Spacing.begin(), m_Spacing.end(), reach.begin(), [](double spacing) { return spacing > 0 ? 1 : 0; });
  bool suppressed = false;
  ForEachPosition(Pad({ CellOf(window) }, reach), 0, [&](const Index & cell) {
    const auto [first, end] = m_Windows.equal_range(cell);
    suppressed = suppressed || std::any_of(first, end, isNear);
  });
  return suppressed;
}

void
NonMaximumSuppression::Add(const Index & window)
{
  if (m_Distance > 0)
  {
    m_Windows.emplace(CellOf(window), window);
  }
}

Ranking::Ranking(const Box &         windows,
                 std::size_t         count,
                 double              threshold,
                 double              separation,
                 const Grid::Point & spacing)
  : m_Windows(windows)
  , m_Strides(DenseStrides(windows.size))
  , m_Count(count)
  , m_Threshold(threshold)
  , m_Separation(separation)
  , m_Spacing(spacing)
  , m_Matched(separation, spacing)
  , m_LimitCost(threshold)
{}

Index
Ranking::WindowOf(Coordinate number) const
{
  Index window = m_Windows.start;
  for (unsigned axis = 0; number > 0; number /= m_Windows.size[axis++])
  {
    window[axis] += number % m_Windows.size[axis];
  }
  return window;
}

bool
Ranking::Wants(double cost, const Index & window) const
{
  // LimitTo writes the number first and this reads it last, so it is never staler than the cost. Hence no good window
  // is refused.
  const double limit = m_LimitCost;
  return (cost < limit || (cost == limit && Dot(window - m_Windows.start, m_Strides) <= m_LimitNumber)) &&
         !m_Matched.Suppresses(window);
}

void
Ranking::LimitTo(const Key & key)
{
  m_LimitNumber = key.second;
  m_LimitCost = key.first;
  m_Kept.erase(m_Kept.upper_bound(key), m_Kept.end());
}

void
Ranking::LowerLimit()
{
  m_AddedSinceLowering = 0;
  NonMaximumSuppression witnesses(2 * m_Separation * (1 + 1e-9), m_Spacing);
  std::size_t           lacking = m_Count - matches.size();
  for (const Key & key : m_Kept)
  {
    CheckInterruption();
    if (const Index window = WindowOf(key.second); !witnesses.Suppresses(window))
    {
      witnesses.Add(window);
      if (--lacking == 0)
      {
        LimitTo(key);
        return;
      }
    }
  }
}

void
Ranking::Offer(double cost, const Index & window)
{
  if (!Wants(cost, window))
  {
    return;
  }
  const std::scoped_lock lock(m_Mutex);
  const Key              key{ cost, Dot(window - m_Windows.start, m_Strides) };
  const std::size_t      room = m_Separation > 0 ? MostKept : m_Count;
  if (key > Key(m_LimitCost, m_LimitNumber) || !m_Kept.insert(key).second ||
      m_Kept.size() < std::min(m_Count - matches.size(), room))
  {
    return;
  }
  if (m_Kept.size() >= room)
  {
    m_HasDropped = m_Separation > 0;
    LimitTo(*std::next(m_Kept.rbegin(), m_Kept.size() > room ? 1 : 0));
  }
  if (m_Separation > 0 && ++m_AddedSinceLowering > m_Kept.size() / 8)
  {
    LowerLimit();
  }
}

bool
Ranking::EndRound()
{
  for (auto key = m_Kept.begin(); key != m_Kept.end() && matches.size() < m_Count; ++key)
  {
    CheckInterruption();
    if (const Index window = WindowOf(key->second); !m_Matched.Suppresses(window))
    {
      m_Matched.Add(window);
      matches.push_back({ window, key->first });
    }
  }
  m_Kept.clear();
  m_LimitNumber = std::numeric_limits<Coordinate>::max();
  m_LimitCost = m_Threshold;
  return !std::exchange(m_HasDropped, false) || matches.size() == m_Count;
}
} // namespace itk::fastfiltering
