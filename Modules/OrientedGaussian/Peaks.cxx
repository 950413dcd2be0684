#include "OrientedGaussian/Peaks.h"
#include "Engine/Tiles.h"
#include "OrientedGaussian/LocalHessian.h"

#include <cmath>
#include <mutex>

namespace itk::fastfiltering
{
namespace
{
/** Linear interpolation, at an offset of at most a pixel on each axis. */
double
Interpolated(const double * centre, const Index & strides, const Vector & offset, unsigned axes)
{
  if (axes == 0)
  {
    return *centre;
  }
  const double x = offset[--axes];
  const double middle = Interpolated(centre, strides, offset, axes);
  return x == 0 ? middle
                : middle +
                    std::abs(x) *
                      (Interpolated(centre + (x > 0 ? strides[axes] : -strides[axes]), strides, offset, axes) - middle);
}

/** Refines a peak by a parabola in each direction across the structure. Returns false unless it is a maximum in all. */
bool
RefinePeak(Peak & peak, const PeakSearch & search, const Brick<double> & strength)
{
  const unsigned      dimension = search.space.dimension;
  std::vector<Vector> directions = Detector{ search.structure, dimension, 1, 1, peak.orientation }.Across();
  const std::size_t   principal = directions.size();
  if (principal == 2)
  {
    directions.push_back(AddScaled(directions[0], 1, directions[1]));
    directions.push_back(AddScaled(directions[0], -1, directions[1]));
  }
  for (std::size_t i = 0; i < directions.size(); ++i)
  {
    // A plateau of two pixels keeps the first, whichever way the orientation points.
    Vector step = Normalized(search.space.ToIndices(directions[i]));
    step = AddScaled(
      {},
      std::copysign(
        1.0, *std::max_element(step.begin(), step.end(), [](double a, double b) { return std::abs(a) < std::abs(b); })),
      step);
    const double before = Interpolated(strength.At(peak.pixel), strength.strides, AddScaled({}, -1, step), dimension);
    const double after = Interpolated(strength.At(peak.pixel), strength.strides, step, dimension);
    if (!(peak.response > before && peak.response >= after))
    {
      return false;
    }
    peak.offset = AddScaled(peak.offset, i < principal ? Vertex(before, peak.response, after) : 0, step);
  }
  return true;
}
} // namespace

std::vector<Peak>
FindPeaks(const PeakSearch & search, const View & mask, Workers & workers)
{
  const unsigned dimension = search.space.dimension;
  Index          radius{};
  std::fill_n(radius.begin(), dimension, 1);
  const Index       tileSize = ChooseTileSize(mask.box.size, 16, workers.Count(), [&](const Index & size) {
    const double samples = Samples(Pad({ {}, size }, radius));
    return (1e4 + 5 * samples) * OverBudget(samples, 0x1p16);
  });
  std::mutex        mutex;
  std::vector<Peak> peaks;
  const auto        make = [&] { return std::vector<Brick<double>>(dimension + 2); };
  ForEachTile(mask.box, tileSize, workers, make, [&](std::vector<Brick<double>> & bricks, const Box & tile, Workers &) {
    Brick<double> & strength = bricks.at(dimension);
    Brick<double> & scale = bricks.back();
    strength.Read(search.strength, 0, Pad(tile, radius));
    scale.Read(search.scale, 0, tile);
    for (unsigned axis = 0; axis < dimension; ++axis)
    {
      bricks.at(axis).Read(search.orientation, axis, tile);
    }
    std::vector<Peak> found;
    ForEachPosition(tile, 1, [&](const Index & position) {
      const double *      responses = strength.At(position);
      std::vector<double> marks(tile.size[0]);
      for (Coordinate x = 0; x < tile.size[0]; ++x)
      {
        if (responses[x] > search.threshold)
        {
          Peak peak{ position + Index{ x }, {}, responses[x], scale.At(position)[x], {} };
          for (unsigned axis = 0; axis < dimension; ++axis)
          {
            peak.orientation[axis] = bricks[axis].At(position)[x];
          }
          if (RefinePeak(peak, search, strength))
          {
            marks[x] = 1;
            found.push_back(peak);
          }
        }
      }
      RowWriter<double>(mask, 0).Write(position, tile.size[0], marks.data());
    });

    const std::scoped_lock lock(mutex);
    peaks.insert(peaks.end(), found.begin(), found.end());
  });
  std::sort(
    peaks.begin(), peaks.end(), [](const Peak & a, const Peak & b) { return PrecedesInRaster(a.pixel, b.pixel); });
  return peaks;
}
} // namespace itk::fastfiltering
