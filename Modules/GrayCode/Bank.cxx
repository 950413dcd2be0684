#include "GrayCode/Bank.h"
#include "Core/Costs.h"
#include "Core/PlanTable.h"
#include "Engine/Interleaver.h"
#include "Engine/Precision.h"
#include "Engine/Tiles.h"
#include "GrayCode/Traversals.h"

#include <cmath>

namespace itk::fastfiltering
{
namespace
{
SampleType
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
  const Precision  precision(workload, norm, integers);
  const SampleType type = precision.Choose(taps + 2 * static_cast<double>(family.levels.size()));
  return precision.IsExact() && type != SampleType::Double ? SampleType::Int32 : type;
}

class BankOperator final : public UnaryOperator
{
public:
  BankOperator(Family family, Ordering kernels, const Workload & workload)
    : UnaryOperator(workload.border, ConvolutionWindow(family.size))
    , m_Family(std::move(family))
    , m_Kernels(std::move(kernels))

    , m_Type(ChooseType(m_Family, workload))
    , m_Additions(m_Type == SampleType::Int32 ? Recurrence::CountAdditions(m_Family, m_Kernels)
                                              : TreeTraversal<float>::CountNodes(m_Family, m_Kernels))
  {
    m_FlushesDenormals = true;
    description =
      PlanRow("Method",
              m_Type == SampleType::Int32 ? "the Gray-code recurrence" : "a walk through the tree of kernels") +
      PlanRow("Kernels", m_Kernels.size()) +
      PlanRow("Work", m_Additions, " additions for each pixel besides those of the seeds, in ", NameOf(m_Type));
  }

private:
  void
  Fill(const Source & source, const Targets & targets, Workers & workers) const override
  {
    const auto onTree = m_Type == SampleType::Float ? &BankOperator::RunTiles<float, TreeTraversal<float>>
                                                    : &BankOperator::RunTiles<double, TreeTraversal<double>>;
    std::invoke(m_Type == SampleType::Int32 ? &BankOperator::RunTiles<std::int32_t, Recurrence> : onTree,
                this,
                source,
                targets[0],
                workers);
  }

  /** The tile, with its halo along the first axis only. */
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

      // The recurrence needs the whole halo for every kernel. In the tree the halo shrinks at each level.
      const double node = m_Type == SampleType::Int32 ? 3 * whole : std::sqrt(leaves * whole);
      const double held = bytes * (kernels * leaves + 4 * whole);
      const double cycles =
        static_cast<double>(m_Additions) * (cost::BankNode + cost::BankAddition * node) + whole +
        kernels * leaves * (cost::BankOutput + cost::BankOutputMiss * std::log2(std::max(1.0, held / CacheBytes(2))));
      return cycles * OverBudget(held, RingBudget);
    });
  }

  template <typename T, typename TTraversal>
  void
  RunTiles(const Source & source, const View & target, Workers & workers) const
  {
    struct Worker
    {
      TTraversal     traversal;
      Interleaver<T> interleaver;

      Brick<T>   input{};
      Scratch<T> leaves{ 0 };
    };
    const auto make = [&] { return Worker{ { m_Family, m_Kernels }, Interleaver<T>(target) }; };
    ForEachTile(target.box,
                TileSize(target.box.size, workers.Count()),
                workers,
                make,
                [&](Worker & own, const Box & tile, Workers & worker) {
                  own.input.Read(source, 0, Dilate(tile, m_Window));
                  const Coordinate pitch = own.input.strides[1];
                  const Coordinate leafSize = RoundUpToOdd(pitch * Volume(tile.size) / tile.size[0], own.input.lanes);
                  T * const        leaves = own.leaves.Hold(leafSize * target.components);
                  ProgressReporter progress{ worker, Samples(LeafBox(tile)) * static_cast<double>(target.components) };
                  own.traversal.Run(own.input, [&](std::size_t i) { return leaves + i * leafSize; }, progress);
                  const T * row = leaves + m_Window.size[0] - 1;
                  ForEachPosition(tile, 1, [&](const Index & position) {
                    own.interleaver.Write(position, tile.size[0], row, leafSize);
                    row += pitch;
                  });
                });
  }

  Family   m_Family;
  Ordering m_Kernels;

  SampleType  m_Type;
  std::size_t m_Additions;
};
} // namespace

OperatorPointer
PlanBank(const Family & family, Ordering kernels, const Workload & workload)
{
  const AxisOrder order(workload.size);
  return order.Restore(std::make_shared<BankOperator>(family.Reordered(order), std::move(kernels), workload));
}
} // namespace itk::fastfiltering
