#include "Matching/Ranking.h"

namespace itk::fastfiltering
{
namespace
{
/** Beyond so many matches, witnesses would cost more to find than their limit saves. */
constexpr std::size_t MostWitnesses = 256;
} // namespace

Ranking::Ranking(const Box & windows, std::size_t count, double threshold, const Separation & separation)
  : m_Windows(windows)
  , m_Strides(DenseStrides(windows.size))
  , m_Count(count)
  , m_Separation(separation)
  , m_LimitCost(threshold)
{}

double
Ranking::Limit(const Index & window) const
{
  // LimitTo writes the number first. A newer number with an older cost still admits all that the newer cost does.
  const double limit = m_LimitCost;
  return Dot(window - m_Windows.start, m_Strides) <= m_LimitNumber ? limit : std::nextafter(limit, -HUGE_VAL);
}

bool
Ranking::ExpectsLimit() const
{
  return m_LimitCost < HUGE_VAL || m_Separation.distance == 0 || m_Count <= MostWitnesses;
}

void
Ranking::LimitTo(const Key & key)
{
  m_LimitNumber = key.second;
  m_LimitCost = key.first;
  m_Kept.erase(m_Kept.upper_bound(key), m_Kept.end());
}

void
Ranking::LimitByWitnesses()
{
  m_AddedSinceLimiting = 0;
  const Separation   twice{ 2 * m_Separation.distance * (1 + 1e-9), m_Separation.spacing };
  std::vector<Index> witnesses;
  for (auto key = m_Kept.begin(); key != m_Kept.end();)
  {
    const Index window = PositionOf(m_Windows, key->second);
    if (std::any_of(
          witnesses.begin(), witnesses.end(), [&](const Index & other) { return twice.Forbids(window - other); }))
    {
      key = m_Kept.erase(key);
      continue;
    }
    witnesses.push_back(window);
    if (witnesses.size() == m_Count)
    {
      LimitTo(*key);
      return;
    }
    ++key;
  }
}

void
Ranking::Offer(double cost, const Index & window)
{
  const bool isSeparated = m_Separation.distance > 0;
  if (cost > Limit(window) || (isSeparated && m_Count > MostWitnesses))
  {
    return;
  }
  const std::scoped_lock lock(m_Mutex);
  const Key              key{ cost, Dot(window - m_Windows.start, m_Strides) };
  if (key > Key(m_LimitCost, m_LimitNumber) || !m_Kept.insert(key).second || m_Kept.size() < m_Count)
  {
    return;
  }
  if (!isSeparated)
  {
    LimitTo(*std::next(m_Kept.rbegin(), m_Kept.size() > m_Count ? 1 : 0));
  }
  else if (++m_AddedSinceLimiting > m_Count / 8)
  {
    LimitByWitnesses();
  }
}

std::vector<Match>
Ranking::Kept() const
{
  std::vector<Match> matches;
  matches.reserve(m_Kept.size());
  for (const auto & [cost, number] : m_Kept)
  {
    matches.push_back({ PositionOf(m_Windows, number), cost });
  }
  return matches;
}
} // namespace itk::fastfiltering
