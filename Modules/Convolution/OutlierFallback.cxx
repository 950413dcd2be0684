#include "Convolution/OutlierFallback.h"
#include "Core/Costs.h"
#include "Core/Memory.h"
#include "Engine/Rows.h"
#include "Engine/Tiles.h"
#include "Fourier/BandRows.h"
#include "Fourier/Magnitudes.h"

#include <cmath>
#include <mutex>
#include <set>

namespace itk::fastfiltering
{
namespace
{
template <typename T>
bool
HasOutliers(const Source & source, const Box & box)
{
  const Coordinate every = Volume(box.size) / Magnitudes::Wanted | 1;
  const auto       select = BandRowsFor<T>().select;
  Scratch<T>       scratch(box.size[0]);
  T * const        row = scratch.Data();
  for (Coordinate component = 0; component < source.view.components; ++component)
  {
    const RowReader<T> reader(source, component, box);
    Magnitudes         magnitudes;
    BandSummary        summary;
    Coordinate         x = 0;
    ForEachPosition(box, 1, [&](const Index & position) {
      reader.Read(position, row);
      for (; x < box.size[0]; x += every + x % 3)
      {
        magnitudes.Add(row[x]);
      }
      x -= box.size[0];
      summary.Add(select(row, box.size[0], 1, 0, HUGE_VAL, 1));
    });
    if (summary.hasOthers || !magnitudes.Cutoffs(summary.largest).empty())
    {
      return true;
    }
  }
  return false;
}

class OutlierFallback final : public UnaryOperator
{
public:
  OutlierFallback(OperatorPointer fast, OperatorPointer safe, const Box & window, const Workload & workload)
    : UnaryOperator(workload.border, window)
    , m_Fast(std::move(fast))
    , m_Safe(std::move(safe))
  {
    roundsByParts = true;
    description = m_Fast->description;
    m_SampleCycles = m_Fast->CyclesPerSample(workload.size) + cost::OutlierSearchSample;
  }

private:
  void
  Fill(const Source & source, const Targets & targets, Workers & workers) const override
  {
    // The tiles decide which operator makes a pixel, so they must not depend on the threads.
    const Box &     region = targets[0].box;
    const Index     tileSize = ChooseTileSize(region.size, 64, 1, [&](const Index & size) {
      return Samples(Dilate({ {}, size }, m_Window)) * OverBudget(Samples({ {}, size }), 0x1p20);
    });
    const auto      hasOutliers = FitsFloat(source.view.type) ? HasOutliers<float> : HasOutliers<double>;
    std::mutex      mutex;
    std::set<Index> outlierTiles; // the starts of the tiles with outliers
    PartOfJob       search(workers, 0);
    ForEachTile(region, tileSize, search, [&](const Box & tile, Workers &) {
      if (hasOutliers(source,
                      m_Border == BorderRule::Replicate ? InputRegion(tile, source.domain) : Dilate(tile, m_Window)))
      {
        const std::scoped_lock lock(mutex);
        outlierTiles.insert(tile.start);
      }
    });
    const Tiling tiling(region, outlierTiles.empty() ? region.size : tileSize);
    for (Coordinate number = 0; number < tiling.Count(); ++number)
    {
      const Box tile = tiling.Tile(number);
      PartOfJob part(workers, Samples(tile) / Samples(region));
      (outlierTiles.count(tile.start) > 0 ? m_Safe : m_Fast)->Run({ source }, Cropped(targets, tile), part);
    }
  }

  OperatorPointer m_Fast;
  OperatorPointer m_Safe;
};
} // namespace

OperatorPointer
WithOutlierFallback(OperatorPointer fast, OperatorPointer safe, const Box & window, const Workload & workload)
{
  return std::make_shared<OutlierFallback>(std::move(fast), std::move(safe), window, workload);
}
} // namespace itk::fastfiltering
