#include "GrayCode/Bank.h"
#include "Core/Text.h"
#include "Engine/Interleaver.h"
#include "Engine/Precision.h"
#include "Engine/Tiles.h"
#include "GrayCode/Traversals.h"

#include <cmath>

namespace itk::fastfiltering
{
namespace
{
WorkType
ChooseType(const Family & family, const Workload & workload)
{
  double norm = 0;
  double taps = 0;
  bool   integers = true;
  for (std::size_t number = 0; number < family.seedCount; ++number)
  {
    const Kernel seed = family.Seed(number);
    norm = std::max(norm, seed.Norm());
    taps = std::max(taps, static_cast<double>(seed.CountTaps()));
    integers = integers && seed.IsInteger();
  }
  for (const Family::Level & level : family.levels)
  {
    norm *= 1 + std::abs(level.alpha);
  }
  const Precision precision(workload, norm, integers);
  const WorkType  type = precision.Choose(taps + 2 * static_cast<double>(family.levels.size()));
  return precision.IsExact() && type != WorkType::Double ? WorkType::Int32 : type;
}

class BankPlan final : public Plan
{
public:
  BankPlan(Family family, Ordering kernels, const Workload & workload)
    : m_Family(std::move(family))
    , m_Kernels(std::move(kernels))
    , m_Window(ConvolutionWindow(m_Family.size))
    , m_Type(ChooseType(m_Family, workload))
    , m_Additions(m_Type == WorkType::Int32 ? Recurrence::CountAdditions(m_Family, m_Kernels)
                                            : TreeTraversal<float>::CountNodes(m_Family, m_Kernels))
  {}

  void
  Run(const Source & source, const View & target, Workers & workers) const override
  {
    switch (m_Type)
    {
      case WorkType::Float:
        return RunTiles<float, TreeTraversal<float>>(source, target, workers);
      case WorkType::Int32:
        return RunTiles<std::int32_t, Recurrence>(source, target, workers);
      case WorkType::Double:
        return RunTiles<double, TreeTraversal<double>>(source, target, workers);
    }
  }

  [[nodiscard]] double
  Cost() const override
  {
    return 0.5;
  }

  [[nodiscard]] std::string
  Describe() const override
  {
    return Text(m_Type == WorkType::Int32 ? "Recurrence" : "Tree traversal",
                ": ",
                m_Additions,
                " additions a pixel for ",
                m_Kernels.size(),
                " kernels, beyond their seeds, ",
                NameOf(m_Type));
  }

private:
  /** The tile, with the halo of its rows. */
  [[nodiscard]] Box
  LeafBox(const Box & tile) const
  {
    return tile.With(0, Dilate(tile, m_Window).Along(0));
  }

  [[nodiscard]] Index
  TileSize(const Index & regionSize, unsigned threads) const
  {
    const auto kernels = static_cast<double>(m_Kernels.size());
    const auto bytes = static_cast<double>(BytesOf(m_Type));
    return ChooseTileSize(regionSize, Lanes(BytesOf(m_Type)), threads, [&](const Index & size) {
      const Box    tile{ {}, size };
      const double padding = 1 + 16 / static_cast<double>(size[0]);
      const double leaves = padding * Samples(LeafBox(tile));
      const double whole = padding * Samples(Dilate(tile, m_Window));

      // The recurrence needs the whole halo for every kernel; most of the tree's nodes have lost most of it.
      const double node = m_Type == WorkType::Int32 ? 3 * whole : std::sqrt(leaves * whole);
      const double held = bytes * (kernels * leaves + 4 * whole);
      const double cycles = static_cast<double>(m_Additions) * (200 + 0.15 * node) + whole +
                            kernels * leaves * (0.5 + 0.3 * MissRate(held, 2));
      return cycles * OverBudget(held, RingBudget);
    });
  }

  template <typename T, typename TTraversal>
  void
  RunTiles(const Source & source, const View & target, Workers & workers) const
  {
    struct Worker
    {
      TTraversal       traversal;
      Interleaver<T>   interleaver;
      ProgressReporter progress;
      Brick<T>         input{};
      Scratch<T>       leaves{ 0 };
    };
    const Tiling tiling(target.box, TileSize(target.box.size, workers.Count()));
    const double total = Samples(LeafBox(tiling.Tile(0))) * static_cast<double>(tiling.Count() * target.components);
    Distribute(workers, tiling.Count(), [&]() -> Task {
      const auto worker =
        std::make_shared<Worker>(Worker{ { m_Family, m_Kernels }, Interleaver<T>(target), { workers, total } });
      return [&, worker](Coordinate number) {
        const Box tile = tiling.Tile(number);
        worker->input.Read(source, 0, Dilate(tile, m_Window));
        const Coordinate pitch = worker->input.strides[1];
        const Coordinate leafSize = RoundUpToOdd(pitch * Volume(tile.size) / tile.size[0], worker->input.lanes);
        T * const        leaves = worker->leaves.Hold(leafSize * target.components);
        worker->traversal.Run(worker->input, [&](std::size_t i) { return leaves + i * leafSize; }, worker->progress);
        const T * row = leaves + m_Window.size[0] - 1;
        ForEachPosition(tile, 1, [&](const Index & position) {
          worker->interleaver.Write(position, tile.size[0], row, leafSize);
          row += pitch;
        });
      };
    });
  }

  Family      m_Family;
  Ordering    m_Kernels;
  Box         m_Window;
  WorkType    m_Type;
  std::size_t m_Additions;
};
} // namespace

PlanPointer
PlanBank(const Family & family, Ordering kernels, const Workload & workload)
{
  const AxisOrder order(workload.size);
  return order.Restore(std::make_shared<BankPlan>(family.Reordered(order), std::move(kernels), workload));
}
} // namespace itk::fastfiltering
