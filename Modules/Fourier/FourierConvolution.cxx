#include "Fourier/FourierConvolution.h"
#include "Core/Text.h"
#include "Engine/Components.h"
#include "Engine/Team.h"
#include "Engine/Tiles.h"
#include "Fourier/TileConvolver.h"

namespace itk::fastfiltering
{
namespace
{
/** An image with more components gets smaller tiles, which leaves memory to copy its components into planes. */
constexpr Coordinate FewComponents = 4;

template <typename T>
class FourierOperator final : public UnaryOperator
{
public:
  FourierOperator(Kernel kernel, const Workload & workload, bool isExact, const FourierMemory & memory)
    : UnaryOperator(workload.border, kernel.window)
    , m_Kernel(std::move(kernel))
    , m_IsExact(isExact)
    , m_Memory(memory)
    , m_Size(workload.size)
    , m_Tiling(ChooseTiling(m_Size))
  {
    m_SampleCycles = m_Tiling.cycles / Samples({ {}, m_Size });
    m_FlushesDenormals = roundsByParts = true;
    description =
      Text("transforms of tiles of ", SizeText(m_Tiling.transformSize), " pixels, in ", NameOf(SampleTypeOf<T>));
  }

private:
  void
  Fill(const Source & source, const Targets & targets, Workers & workers) const override
  {
    const View &        target = targets[0];
    const FourierTiling chosen = target.box.size == m_Size && target.components <= FewComponents
                                   ? m_Tiling
                                   : ChooseTiling(target.box.size, target.components);
    const Tiling        tiling(target.box, chosen.tileSize);
    const double        bytes = Samples({ {}, chosen.transformSize }) * sizeof(T);
    const bool          isWhole = tiling.Count() * target.components > 2 && bytes < RingBudget / 4;
    const auto          spectra = SpectraFor(chosen.transformSize, isWhole, workers);

    const auto make = [&] { return std::pair(TileConvolver<T>(*spectra, m_IsExact), Planes(RingBudget - 3 * bytes)); };
    const auto run = [&](auto & own, const Box & tile, Workers & tileWorkers) {
      own.second.ForEachComponent(
        source, m_Window, target.Cropped(tile), [&](const Source & from, const View & to, Coordinate component) {
          PartOfJob part(tileWorkers, 1 / static_cast<double>(target.components));
          own.first.Run(from, to, component, part);
        });
    };

    if (bytes < 0x1p17 || (bytes < 0x1p20 && tiling.Count() >= 2 * static_cast<Coordinate>(workers.Count())))
    {
      ForEachTile(target.box, chosen.tileSize, workers, make, run);
      return;
    }

    // The tiles cannot depend on the threads, which would change the bits. So where they are few, threads share them.
    const double   fitting = bytes <= RingBudget ? workers.Count() : workers.Count() * RingBudget / 2 / bytes;
    const unsigned leaders = static_cast<unsigned>(std::clamp(fitting, 1.0, 3 + workers.Count() / 4.0));
    ForEachTileInTeams(target.box, chosen.tileSize, workers, leaders, make, run);
  }

  [[nodiscard]] FourierTiling
  ChooseTiling(const Index & regionSize, Coordinate components = 1) const
  {
    FourierMemory memory = m_Memory;
    memory.bytes = components > FewComponents ? std::min(memory.bytes, RingBudget / 16) : memory.bytes;
    return ChooseFourierTiling(regionSize, m_Window.size, sizeof(T), FourierKernelsFor<T>().lanes, memory);
  }

  std::shared_ptr<KernelSpectra<T>>
  SpectraFor(const Index & size, bool areWhole, Workers & workers) const
  {
    std::shared_ptr<KernelSpectra<T>> spectra = std::atomic_load(&m_Kept);
    if (!spectra || spectra->ofWeights.plan.size != size)
    {
      PartOfJob unreported(workers, 0);
      spectra = std::make_shared<KernelSpectra<T>>(m_Kernel, size, areWhole, unreported);
      std::atomic_store(&m_Kept, m_Memory.keptSpectra > 0 ? spectra : nullptr);
    }
    return spectra;
  }

  Kernel                                    m_Kernel;
  bool                                      m_IsExact;
  FourierMemory                             m_Memory;
  Index                                     m_Size;
  FourierTiling                             m_Tiling;
  mutable std::shared_ptr<KernelSpectra<T>> m_Kept;
};
} // namespace

OperatorPointer
PlanFourier(Kernel kernel, const Workload & workload, const Precision & precision, const FourierMemory & memory)
{
  if (precision.IsExact() && 16 * kernel.Norm() > LargestExactTransform)
  {
    return nullptr;
  }
  if (precision.AllowsFloat() && !precision.IsExact() && static_cast<double>(kernel.CountTaps()) <= LargestFloatCount)
  {
    return std::make_shared<FourierOperator<float>>(std::move(kernel), workload, false, memory);
  }
  return std::make_shared<FourierOperator<double>>(std::move(kernel), workload, precision.IsExact(), memory);
}
} // namespace itk::fastfiltering
