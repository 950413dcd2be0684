#include "Stencil/Schedule.h"
#include "Core/Costs.h"
#include "Core/Memory.h"

#include <algorithm>

namespace itk::fastfiltering
{
namespace
{
void
PlaceRings(Schedule & schedule, const StencilGraph & graph)
{
  std::vector<Schedule::Ring> & rings = schedule.rings;
  constexpr Coordinate          never = std::numeric_limits<Coordinate>::max();
  std::vector<Coordinate>       oldest(rings.size(), never);
  for (Buffer buffer = rings.size(); buffer-- > 0;)
  {
    Schedule::Ring & ring = rings[buffer];
    ring.lead += Modulo(ring.window.start[1] - ring.lead, BandHeight); // Bands start where the buffer's rows do.
    ring.depth = ring.lead - std::min(ring.lead, oldest[buffer]) + BandHeight;
    if (buffer == InputBuffer)
    {
      break;
    }
    for (const Stage::Read & read : graph.Stages()[buffer - 1].reads)
    {
      const Coordinate first = ring.lead + Dot(read.window.start, schedule.rowStrides);
      const Coordinate last = first + Dot(read.window.size - Filled(1), schedule.rowStrides);
      Coordinate &     lead = rings[read.source].lead;
      lead = oldest[read.source] == never ? last : std::max(lead, last);
      oldest[read.source] = std::min(oldest[read.source], first);
    }
  }
}

void
PredictCycles(Schedule & schedule, const StencilGraph & graph, const Index & tileSize, Coordinate sampleBytes)
{

  const auto rowBytes = static_cast<double>(schedule.pitch * sampleBytes);
  double     hotRows = 0;     // touched in one step
  double     hotVectors = 0;  // the same, summed over all steps
  double     coldVectors = 0; // touched again only a plane later
  for (Buffer buffer = 0; buffer < schedule.rings.size(); ++buffer)
  {
    Schedule::Ring & ring = schedule.rings[buffer];
    const auto       vectors = static_cast<double>(schedule.CountVectors(ring, tileSize[0]));
    Index            size = tileSize + ring.window.size - Filled(1);
    size[0] = 1;
    if (buffer == InputBuffer || buffer + 1 == schedule.rings.size())
    {
      ring.rowCycles += cost::StencilImageRow + cost::TransferVector * vectors;
    }
    if (buffer != InputBuffer)
    {
      const Stage & stage = graph.Stages()[buffer - 1];
      ring.rowCycles +=
        cost::StageRow + cost::StripRow * static_cast<double>(stage.strips.size()) + stage.cycles * vectors;
      size[1] = stage.banded ? RoundUp(size[1], BandHeight) : size[1];
    }
    const auto rows = static_cast<double>(Volume(size));
    schedule.workCycles += rows * ring.rowCycles;
    schedule.bytes += static_cast<double>(ring.depth) * rowBytes;

    const Coordinate planes = std::min(ring.depth / schedule.rowStrides[2] + 1,
                                       Volume(ring.window.size) / (ring.window.size[0] * ring.window.size[1]));
    const auto       touched = static_cast<double>(planes > 1 ? planes * BandHeight : ring.depth);
    hotRows += touched;
    hotVectors += rows * vectors * touched / BandHeight;
    coldVectors += rows * vectors * static_cast<double>(planes);
  }
  schedule.cycles = schedule.workCycles + cost::SecondCacheVector * hotVectors * MissRate(hotRows * rowBytes, 1) +
                    cost::ThirdCacheVector * coldVectors * MissRate(schedule.bytes, 2);
}
} // namespace

Schedule::Schedule(const StencilGraph &     graph,
                   const std::vector<Box> & windows,
                   const Index &            tileSize,
                   Coordinate               sampleBytes)
  : lanes(Lanes(sampleBytes))
{
  Box hull;
  for (const Box & window : windows)
  {
    hull = Hull(hull, window);
  }
  // All buffers but the output share their columns, so a term with no offset along the row loads aligned vectors.
  rings.reserve(windows.size());
  for (const Box & window : windows)
  {
    rings.push_back({ window, 0, 0, hull.start[0], 0 });
  }
  rings.back().originX = 0;

  Index grid = tileSize + hull.size - Filled(1);
  pitch = RoundUpToOdd(grid[0], std::max(lanes, CacheLineBytes / sampleBytes));
  grid[0] = 1;
  grid[1] = RoundUpToOdd(grid[1], BandHeight);
  rowStrides = DenseStrides(grid);
  rowStrides[0] = 0;

  PlaceRings(*this, graph);
  PredictCycles(*this, graph, tileSize, sampleBytes);
}
} // namespace itk::fastfiltering
