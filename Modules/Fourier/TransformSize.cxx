#include "Fourier/TransformSize.h"
#include "Core/Costs.h"
#include "Core/Memory.h"
#include "Fourier/FourierTile.h"

#include <cmath>

namespace itk::fastfiltering
{
namespace
{
/** One way to cut one axis. */
struct Cut
{
  Coordinate length; // of the transform
  Coordinate count;  // of the tiles
  double     cycles; // for a complex vector, in one direction
};

/** The ways to cut an axis, by rising length of transform. A length is left out unless it needs fewer tiles than the
 * one before. `step` is that of the first axis, which is complex and of whole vectors, or else 1. */
std::vector<Cut>
CutsOf(Coordinate region, Coordinate kernel, Coordinate step, Coordinate longest)
{
  std::vector<Cut> cuts;
  Coordinate       length = std::min(region + kernel - 1, kernel + kernel / 4) - 1;
  while (cuts.empty() || (cuts.back().count > 1 && length < longest))
  {
    length = step * FourierLength(CeilDivide(length + 1 + length / 32, step));
    Cut cut{ length, CeilDivide(region, length - kernel + 1), 0 };
    for (const int radix : Radices(step > 1 ? length / 2 : length))
    {
      cut.cycles += cost::FourierStage + cost::FourierRadix * radix;
    }
    if (cuts.empty() || cut.count < cuts.back().count)
    {
      cuts.push_back(cut);
    }
  }
  return cuts;
}

struct Search
{
  /** Tries all cuts of the axes from `axis` down, given those of the others. */
  void
  Try(int axis, double volume, double tiles, double stageCycles)
  {
    if (axis < 0)
    {
      Price(volume, tiles, stageCycles);
      return;
    }
    for (const Cut & cut : cuts[axis])
    {
      size[axis] = cut.length;
      Try(axis - 1, volume * cut.length, tiles * cut.count, stageCycles + cut.cycles);
      if (volume * cut.length * least[axis] > budget)
      {
        break;
      }
    }
  }

  void
  Price(double volume, double tiles, double stageCycles)
  {
    const Coordinate rows = size[LaneAxis(size, lanes)];
    const double     idleLanes = static_cast<double>(RoundUp(rows, lanes)) / rows;
    const double     doublings =
      std::clamp(std::log2(volume * sampleBytes / CacheBytes(2)), 0.0, cost::FourierMissDoublings);
    const double vector = 2 * stageCycles * std::min(idleLanes, 3.0) + cost::FourierVector +
                          cost::FourierMiss * doublings * lanes * sampleBytes;
    const double tile = volume / (2 * lanes) * vector + cost::FourierRow * volume / size[0] + cost::FourierTile;
    const double cycles = tile * (tiles + cost::FourierSetUpTiles);
    const auto   pitch = [&](Coordinate width) {
      return static_cast<double>(RoundUpToOdd(width, CacheLineBytes / sampleBytes));
    };
    const double held = volume / size[0] * (idleLanes < 2 ? idleLanes : 1) *
                        (pitch(size[0] + lanes) + spectra * pitch(std::min(size[0], spectrumWidth)));
    if (const double price = cycles * (held > budget ? 4 * OverBudget(held, budget) : 1); price < bestPrice)
    {
      bestPrice = price;
      best = { size, {}, cycles };
    }
  }

  Coordinate                sampleBytes;
  Coordinate                lanes;
  double                    budget; // of samples, for a tile and the spectra
  double                    spectra;
  Coordinate                spectrumWidth;
  PerAxis<std::vector<Cut>> cuts{};
  PerAxis<double>           least{}; // the least volume of the axes before each
  Index                     size = Filled(1);
  FourierTiling             best{};
  double                    bestPrice = HUGE_VAL;
};
} // namespace

FourierTiling
ChooseFourierTiling(const Index &         regionSize,
                    const Index &         kernelSize,
                    Coordinate            sampleBytes,
                    Coordinate            lanes,
                    const FourierMemory & memory)
{
  const double taps = Samples({ {}, kernelSize });
  Search       search{ sampleBytes,
                       lanes,
                       std::max(memory.bytes / sampleBytes, memory.samplesPerTap * taps),
                       std::max(1.0, static_cast<double>(memory.keptSpectra)),
                       2 * RoundUp(kernelSize[0], lanes) };
  int          last = 0;
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    const Coordinate longest = axis == 0 ? std::max<Coordinate>(16 * kernelSize[0], 512) : 16 * kernelSize[axis] + 48;
    search.cuts[axis] = CutsOf(regionSize[axis], kernelSize[axis], axis == 0 ? 2 * lanes : 1, longest);
    search.least[axis] = axis == 0 ? 1 : search.least[axis - 1] * search.cuts[axis - 1][0].length;
    last = regionSize[axis] + kernelSize[axis] > 2 ? static_cast<int>(axis) : last;
  }
  search.Try(last, 1, 1, 0);

  FourierTiling & best = search.best;
  best.cycles += cost::FourierImageVector * Samples({ {}, regionSize }) / lanes;
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    const Coordinate count = CeilDivide(regionSize[axis], best.transformSize[axis] - kernelSize[axis] + 1);
    best.tileSize[axis] = CeilDivide(regionSize[axis], count);
  }
  return best;
}
} // namespace itk::fastfiltering
