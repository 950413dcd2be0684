#include "Fourier/Outliers.h"
#include "Engine/Rows.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace itk::fastfiltering
{
namespace
{
constexpr int ExponentBias = 1023;
}

double
Magnitudes::Typical() const
{
  Coordinate below = (CountFrom(0) + 1) / 2;
  for (int exponent = 0; below > 0; ++exponent)
  {
    below -= m_Counts[exponent];
    if (below <= 0)
    {
      return std::ldexp(1.0, exponent - ExponentBias);
    }
  }
  return HUGE_VAL;
}

Coordinate
Magnitudes::CountFrom(double threshold) const
{
  const int first = std::clamp(std::ilogb(threshold), -ExponentBias, ExponentBias + 1) + ExponentBias;
  return std::accumulate(m_Counts.begin() + first, m_Counts.end() - 1, Coordinate{ 0 });
}

void
ScatterOutliers(const Kernel &        kernel,
                const Source &        source,
                Coordinate            component,
                const Box &           tile,
                double                threshold,
                std::vector<double> & sums,
                Workers &             workers)
{
  const Box & window = kernel.window;
  const Box   mirrored = Mirror(window);
  const Index windowStrides = DenseStrides(window.size);
  const Index tileStrides = DenseStrides(tile.size);
  const auto  scatter = [&](const Index & outlier, double value) {
    const Box reached = Intersect(tile, Dilate({ outlier }, mirrored));
    ForEachPosition(reached, 1, [&](const Index & position) {
      const double * weights = kernel.weights.data() + Dot(outlier - position - window.start, windowStrides);
      double *       row = sums.data() + Dot(position - tile.start, tileStrides);
      for (Coordinate x = 0; x < reached.size[0]; ++x)
      {
        row[x] += weights[-x] != 0 ? weights[-x] * value : 0;
      }
    });
    workers.Advance(0);
  };

  const Box               halo = Dilate(tile, window);
  const RowReader<double> reader(source, component, halo);
  std::vector<double>     row(halo.size[0]);
  ForEachPosition(halo, 1, [&](Index position) {
    reader.Read(position, row.data());
    for (const double value : row)
    {
      if (!(std::abs(value) < threshold))
      {
        scatter(position, value);
      }
      ++position[0];
    }
  });
}
} // namespace itk::fastfiltering
