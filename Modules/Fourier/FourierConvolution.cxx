#include "Fourier/FourierConvolution.h"
#include "Core/Costs.h"
#include "Core/Memory.h"
#include "Core/Text.h"
#include "Engine/Tiles.h"
#include "Fourier/FourierTiles.h"
#include "Fourier/Outliers.h"

#include <algorithm>
#include <cmath>

namespace itk::fastfiltering
{
namespace
{
/** The spike ratio for a transform in double with a float result, whose rounding hides the transform's errors. */
constexpr double HiddenSpikeRatio = 0x1p30;

class FourierOperator final : public UnaryOperator
{
public:
  FourierOperator(Kernel kernel, const Workload & workload, const Precision & precision, FourierBackEnd back)
    : UnaryOperator(workload.border, kernel.window)
    , m_Kernel(std::move(kernel))
    , m_Back(std::move(back))
    , m_Exact(precision.IsExact())
    , m_Type(precision.AllowsFloat() && !m_Exact ? SampleType::Float : SampleType::Double)
    , m_Shape(ChooseShape(workload.size))
  {
    const Coordinate planes = m_Shape.Planes(m_Shape.size);
    m_SampleCycles = RegionCycles(workload.size, m_Shape) / Samples({ {}, workload.size });
    description = Text("transforms of ",
                       SizeText(m_Shape.Plane()),
                       " by ",
                       m_Back.name,
                       planes > 1 ? Text(", in stacks of ", planes) : "",
                       ", ",
                       NameOf(m_Type));
  }

private:
  void
  Fill(const Source & source, const Targets & targets, Workers & workers) const override
  {
    const View &     target = targets[0];
    const FourierJob job{ m_Kernel,   m_Back, source, target, workers, ChooseSize(target.box.size, m_Shape.rank),
                          SpikeRatio, m_Exact };
    FourierJob       doubleJob = job;
    doubleJob.spikeRatio = m_Type == SampleType::Float ? HiddenSpikeRatio : SpikeRatio;
    const double     spikesWorthDoubles = PairCycles(job.shape) / 2 / static_cast<double>(m_Kernel.weights.size());
    const Tiling     tiling(target.box, TileSize(job.shape.size));
    const Coordinate pairs = CeilDivide(tiling.Count(), 2);
    Spectrum<float>  floatSpectrum;
    Spectrum<double> doubleSpectrum;

    Distribute(workers, pairs, [&]() -> Task {
      return [&, floats = std::shared_ptr<FourierTiles<float>>(), doubles = std::shared_ptr<FourierTiles<double>>()](
               Coordinate pair) mutable {
        std::vector<Box> tiles{ tiling.Tile(2 * pair) };
        if (2 * pair + 1 < tiling.Count())
        {
          tiles.push_back(tiling.Tile(2 * pair + 1));
        }
        for (Coordinate component = 0; component < target.components; ++component)
        {
          if (m_Type == SampleType::Float &&
              static_cast<double>(GetOrCreate(floats, job, floatSpectrum).Load(tiles, component)) <= spikesWorthDoubles)
          {
            floats->Convolve();
          }
          else
          {
            GetOrCreate(doubles, doubleJob, doubleSpectrum).Load(tiles, component);
            doubles->Convolve();
          }
          workers.Advance(1 / static_cast<double>(pairs * target.components));
        }
      };
    });
  }

  template <typename T>
  static FourierTiles<T> &
  GetOrCreate(std::shared_ptr<FourierTiles<T>> & tiles, const FourierJob & job, Spectrum<T> & spectrum)
  {
    if (!tiles)
    {
      tiles = std::make_shared<FourierTiles<T>>(job, spectrum);
    }
    return *tiles;
  }

  [[nodiscard]] Index
  TileSize(const Index & transformSize) const
  {
    return transformSize - m_Kernel.window.size + Filled(1);
  }

  /** The cycles for one transform, and for its share of the copying and multiplying around it. */
  [[nodiscard]] double
  TransformCycles(const Index & size) const
  {

    const auto   volume = static_cast<double>(Volume(size));
    const double bytes = 2 * volume * static_cast<double>(BytesOf(m_Type));
    const double misses =
      1 + cost::FourierMissShare * std::max(0.0, std::log2(bytes / static_cast<double>(CacheBytes(2))));
    const double width = m_Type == SampleType::Float ? 1 : cost::FourierDoubleFactor;
    const auto   rank =
      static_cast<std::size_t>(std::count_if(size.begin(), size.end(), [](Coordinate length) { return length > 1; }));
    const double calls = rank > FourierBackEnd::MaximumRank ? 2 * std::sqrt(volume) : 1;
    return calls * cost::FourierCall + cost::FourierRow * volume / static_cast<double>(size[0]) +
           volume * (cost::FourierSample + m_Back.Cycles(size, 2 * BytesOf(m_Type))) * misses * width;
  }

  /** The cycles for a pair of tiles. */
  [[nodiscard]] double
  PairCycles(const FourierShape & shape) const
  {
    const auto   planes = static_cast<double>(shape.Planes(shape.size));
    const auto   taps = static_cast<double>(shape.Planes(m_Kernel.window.size));
    const double results = planes - taps + 1;
    const double products = taps * results * Samples({ {}, shape.Plane() });
    return (planes + results) * TransformCycles(shape.Plane()) +
           cost::SpectrumProductVector * products / static_cast<double>(Lanes(BytesOf(m_Type)));
  }

  /** The tiles must not depend on the thread count, so this assumes two threads. Each transforms a pair of tiles a
   * round, after waiting for the kernel's spectrum. */
  [[nodiscard]] double
  RegionCycles(const Index & regionSize, const FourierShape & shape) const
  {
    const Coordinate rounds = CeilDivide(Tiling({ {}, regionSize }, TileSize(shape.size)).Count(), 4);
    const double     kernel = static_cast<double>(shape.Planes(m_Kernel.window.size)) * TransformCycles(shape.Plane());
    return 2 * (static_cast<double>(rounds) * PairCycles(shape) + kernel);
  }

  /** The cheaper of one transform of all axes, and a stack of planes along the kernel's last axis. */
  [[nodiscard]] FourierShape
  ChooseShape(const Index & regionSize) const
  {
    unsigned last = MaximumDimension - 1;
    while (last > 0 && m_Kernel.window.size[last] == 1)
    {
      --last;
    }
    const FourierShape whole = ChooseSize(regionSize, MaximumDimension);
    const FourierShape stack = last > 0 ? ChooseSize(regionSize, last) : whole;
    return RegionCycles(regionSize, stack) < RegionCycles(regionSize, whole) ? stack : whole;
  }

  [[nodiscard]] FourierShape
  ChooseSize(const Index & regionSize, unsigned rank) const
  {
    const Index & kernelSize = m_Kernel.window.size;
    const auto budget = rank < MaximumDimension ? static_cast<Coordinate>(RingBudget) / (2 * BytesOf(m_Type)) : 1 << 19;
    const Coordinate largestVolume = std::max(budget, 32 * Volume(kernelSize));
    Index            best{};
    std::transform(kernelSize.begin(), kernelSize.end(), best.begin(), FourierLength);
    double bestCycles = RegionCycles(regionSize, { best, rank });
    // Axes grow by turns, and by a bounded factor, so that no axis takes the whole volume.
    for (Index previous{}; previous != best;)
    {
      previous = best;
      for (unsigned axis = 0; axis < std::min(rank + 1, MaximumDimension); ++axis)
      {
        const Coordinate longest = std::min(2 * previous[axis], FourierLength(regionSize[axis] + kernelSize[axis] - 1));
        Index            trial = best;
        for (trial[axis] = FourierLength(std::max(kernelSize[axis], previous[axis] / 2));
             trial[axis] <= longest && Volume(trial) <= largestVolume;
             trial[axis] = FourierLength(trial[axis] + 1))
        {
          if (const double cycles = RegionCycles(regionSize, { trial, rank }); cycles < bestCycles)
          {
            best = trial;
            bestCycles = cycles;
          }
        }
      }
    }
    return { best, rank };
  }

  Kernel         m_Kernel;
  FourierBackEnd m_Back;
  bool           m_Exact;
  SampleType     m_Type;
  FourierShape   m_Shape;
};
} // namespace

OperatorPointer
PlanFourier(Kernel kernel, const Workload & workload, const Precision & precision, const FourierBackEnd & back)
{
  return std::make_shared<FourierOperator>(std::move(kernel), workload, precision, back);
}
} // namespace itk::fastfiltering
