#include "Fourier/Magnitudes.h"

#include <cmath>
#include <numeric>

namespace itk::fastfiltering
{
std::vector<double>
Magnitudes::Cutoffs(double largest) const
{
  constexpr int bias = 1023;
  const int     top = largest > 0 ? std::ilogb(largest) + bias : 0;
  const int     total = std::accumulate(m_Counts.begin(), m_Counts.end() - 1, 0);

  std::vector<double> cutoffs; // in rising order
  double              median = 0;
  for (int exponent = 0, below = 0, occupied = 0; exponent <= top; ++exponent)
  {
    if (m_Counts[exponent] == 0 && exponent < top)
    {
      continue;
    }
    if (below > 0 && below >= ProtectedShare * total && exponent - occupied >= GapOctaves)
    {
      cutoffs.push_back(std::ldexp(1.0, occupied + GapOctaves / 2 - bias));
    }
    occupied = exponent;
    below += m_Counts[exponent];
    median = median == 0 && 2 * below >= total ? std::ldexp(1.0, exponent - bias) : median;
  }

  auto above = std::upper_bound(cutoffs.begin(), cutoffs.end(), median);
  if (const double spike = SpikeRatio * median;
      largest > 0 && largest >= spike && (above == cutoffs.end() || *above > spike))
  {
    above = cutoffs.insert(above, spike);
  }
  // The two nearest to the median protect the most pixels.
  const auto first = above - (above == cutoffs.begin() ? 0 : 1);
  const auto last = first + std::min<std::ptrdiff_t>(2, cutoffs.end() - first);
  return { std::reverse_iterator(last), std::reverse_iterator(first) };
}

bool
Magnitudes::HasManyZeros() const
{
  return m_Zeros >= ProtectedShare * std::accumulate(m_Counts.begin(), m_Counts.end(), m_Zeros);
}
} // namespace itk::fastfiltering
