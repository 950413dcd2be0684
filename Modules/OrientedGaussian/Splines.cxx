#include "OrientedGaussian/Splines.h"

#include <cmath>

namespace itk::fastfiltering
{
using Line = AxisFilter::Phase;

Line
Spline(unsigned degree, double place)
{
  const double shifted = place + (degree + 1) / 2.0;
  const double fraction = shifted - std::floor(shifted);
  Line         line{ static_cast<Coordinate>(std::floor(shifted)) - degree, std::vector<double>(degree + 1) };
  line.weights[0] = 1;
  for (unsigned k = 1; k <= degree; ++k) // the recurrence of Cox and de Boor
  {
    for (unsigned j = k + 1; j-- > 0;)
    {
      line.weights[j] =
        ((j > 0 ? line.weights[j - 1] : 0) * (fraction + k - j) + line.weights[j] * (1 - fraction + j)) / k;
    }
  }
  return line;
}

Line
Convolved(const Line & a, const Line & b)
{
  Line both{ a.first + b.first, std::vector<double>(a.weights.size() + b.weights.size() - 1) };
  for (std::size_t i = 0; i < a.weights.size(); ++i)
  {
    for (std::size_t j = 0; j < b.weights.size(); ++j)
    {
      both.weights[i + j] += a.weights[i] * b.weights[j];
    }
  }
  return both;
}
} // namespace itk::fastfiltering
