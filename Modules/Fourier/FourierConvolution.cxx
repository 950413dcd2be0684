#include "Fourier/FourierConvolution.h"
#include "Core/Text.h"
#include "Engine/Tiles.h"
#include "Fourier/TileConvolver.h"

namespace itk::fastfiltering
{
namespace
{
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
    description = Text("transforms of ", SizeText(m_Tiling.transformSize), ", ", NameOf(SampleTypeOf<T>));
  }

private:
  void
  Fill(const Source & source, const Targets & targets, Workers & workers) const override
  {
    const View &        target = targets[0];
    const FourierTiling chosen = target.box.size == m_Size ? m_Tiling : ChooseTiling(target.box.size);
    const Tiling        tiling(target.box, chosen.tileSize);
    const double        bytes = Samples({ {}, chosen.transformSize }) * sizeof(T);
    const bool          isWhole = tiling.Count() * target.components > 2 && bytes < RingBudget / 4;
    const auto          spectra = SpectraFor(chosen.transformSize, isWhole, workers);

    const auto make = [&] { return TileConvolver<T>(*spectra, source, target, m_IsExact); };
    const auto run = [&](TileConvolver<T> & convolver, const Box & tile, Workers & tileWorkers) {
      for (Coordinate component = 0; component < target.components; ++component)
      {
        PartOfJob part(tileWorkers, 1 / static_cast<double>(target.components));
        convolver.Run(tile, component, part);
      }
    };

    // Threads take tiles of their own, unless those are large and would leave many idle. Then all work on one at a
    // time.
    const bool isBalanced = 4 * tiling.Count() >= 3 * RoundUp(tiling.Count(), workers.Count());
    if (bytes < 0x1p20 || (bytes <= RingBudget && isBalanced))
    {
      ForEachTile(target.box, chosen.tileSize, workers, make, run);
      return;
    }
    TileConvolver<T> convolver = make();
    for (Coordinate number = 0; number < tiling.Count(); ++number)
    {
      PartOfJob part(workers, 1 / static_cast<double>(tiling.Count()));
      run(convolver, tiling.Tile(number), part);
    }
  }

  [[nodiscard]] FourierTiling
  ChooseTiling(const Index & regionSize) const
  {
    return ChooseFourierTiling(regionSize, m_Window.size, sizeof(T), FourierKernelsFor<T>().lanes, m_Memory);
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
