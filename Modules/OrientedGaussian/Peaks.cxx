#include "OrientedGaussian/Peaks.h"
#include "Engine/Brick.h"
#include "Engine/Tiles.h"

#include <cmath>
#include <mutex>

namespace itk::fastfiltering
{
namespace
{
/** The offset, in steps, of the vertex of the parabola through a maximum and its neighbours. */
double
Vertex(double before, double middle, double after)
{
  return std::clamp((before - after) / (2 * (before - 2 * middle + after)), -0.5, 0.5);
}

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
RefinePeak(Peak & peak, const BankSettings & search, const Brick<double> & strength)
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
    step = AddScaled({}, std::copysign(1.0, *std::max_element(step.begin(), step.end(), IsSmallerInMagnitude)), step);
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

/** Searches tiles. One for each thread. */
class PeakFinder
{
public:
  explicit PeakFinder(const PeakSearch & search)
    : m_Search(search)
    , m_Settings(search.plan.settings)
  {}

  std::vector<Peak>
  Find(const Box & tile, Workers & workers)
  {
    const unsigned dimension = m_Settings.space.dimension;
    m_Strength.Read(m_Search.strength, 0, Pad(tile, { 1, 1, dimension > 2 ? 1 : 0 }));
    std::vector<RowReader<double>> readers{ { m_Search.scale, 0, tile },
                                            { m_Search.curvature ? *m_Search.curvature : m_Search.scale, 0, tile } };
    for (unsigned axis = 0; axis < dimension; ++axis)
    {
      readers.emplace_back(m_Search.orientation, axis, tile);
    }
    std::vector       rows(readers.size(), std::vector<double>(tile.size[0]));
    std::vector<Peak> peaks;
    ForEachPosition(tile, 1, [&](const Index & position) {
      for (std::size_t i = 0; i < rows.size(); ++i)
      {
        readers[i].Read(position, rows[i].data());
      }
      const double * const responses = m_Strength.At(position);
      for (Coordinate x = 0; x < tile.size[0]; ++x)
      {
        if (responses[x] > m_Search.threshold)
        {
          Peak peak{ position + Index{ x }, {}, responses[x], rows[0][x], {}, m_Search.curvature ? rows[1][x] : 0 };
          std::transform(
            rows.begin() + 2, rows.end(), peak.orientation.begin(), [=](const auto & row) { return row[x]; });
          RefinePeak(peak, m_Settings, m_Strength) ? peaks.push_back(peak) : void();
        }
      }
    });
    for (const ScalePlan & scale : m_Search.plan.scales)
    {
      scale.local && m_Search.continuity > 0 ? DropBroken(peaks, scale, workers) : void();
    }
    return peaks;
  }

private:
  void
  DropBroken(std::vector<Peak> & peaks, const ScalePlan & scale, Workers & workers)
  {
    Detector           detector = scale.channels[0].detector;
    const auto         isOwn = [&](const Peak & peak) { return peak.scale == static_cast<float>(detector.across); };
    std::optional<Box> box;
    for (const Peak & peak : peaks)
    {
      box = isOwn(peak) ? Hull(box.value_or(Box{ peak.pixel }), { peak.pixel }) : box;
    }
    if (!box)
    {
      return;
    }
    OneWorker               quiet(workers, 0);
    LocalDerivatives<float> local(*scale.local, {}, m_Memory);
    local.Load(m_Search.image, *box, quiet);
    const auto isBroken = [&](const Peak & peak) {
      detector.orientation = peak.orientation;
      detector.curvature = peak.curvature;
      return isOwn(peak) && local.Continuity(detector, peak.pixel) < m_Search.continuity;
    };
    peaks.erase(std::remove_if(peaks.begin(), peaks.end(), isBroken), peaks.end());
  }

  const PeakSearch &   m_Search;
  const BankSettings & m_Settings;
  Brick<double>        m_Strength;
  Scratch<float>       m_Memory{ 0 };
};
} // namespace

std::vector<Peak>
FindPeaks(const PeakSearch & search, const View & mask, Workers & workers)
{
  const auto bytes = [&](const Index & size) {
    double records = 0;
    for (const ScalePlan & scale : search.plan.scales)
    {
      records = std::max(
        records,
        scale.local ? Samples(scale.local->NodesRead({ {}, size })) * static_cast<double>(scale.local->record) : 0);
    }
    return sizeof(double) * Samples({ {}, size }) + sizeof(float) * records;
  };
  const double budget = std::max(search.plan.settings.space.dimension == 2 ? 2e6 : RingBudget, 2.5 * bytes(Filled(1)));
  const Index  tileSize = ChooseTileSize(mask.box.size, 16, workers.Count(), [&](const Index & size) {
    return (1e5 + bytes(size)) * OverBudget(bytes(size), budget);
  });
  std::mutex   mutex;
  std::vector<std::vector<Peak>> byTile; // One list that grew would need up to three times their memory.
  std::size_t                    count = 0;
  const auto                     make = [&] { return PeakFinder(search); };
  ForEachTile(mask.box, tileSize, workers, make, [&](PeakFinder & finder, const Box & tile, Workers & worker) {
    const std::vector<Peak>  found = finder.Find(tile, worker);
    const RowWriter<float>   writer(mask, 0);
    const std::vector<float> zeros(tile.size[0]);
    const float              one = 1;
    ForEachPosition(tile, 1, [&](const Index & position) { writer.Write(position, tile.size[0], zeros.data()); });
    std::for_each(found.begin(), found.end(), [&](const Peak & peak) { writer.Write(peak.pixel, 1, &one); });

    const std::scoped_lock lock(mutex);
    byTile.push_back(found);
    count += found.size();
  });
  std::vector<Peak> peaks;
  peaks.reserve(count);
  for (; !byTile.empty(); byTile.pop_back())
  {
    peaks.insert(peaks.end(), byTile.back().begin(), byTile.back().end());
  }
  std::sort(
    peaks.begin(), peaks.end(), [](const Peak & a, const Peak & b) { return PrecedesInRaster(a.pixel, b.pixel); });
  return peaks;
}
} // namespace itk::fastfiltering
