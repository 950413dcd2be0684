#include "Separable/SeparableTree.h"
#include "Engine/AxisOrder.h"
#include "Engine/Tiles.h"
#include "Separable/SeparableExecutor.h"

#include <cmath>

namespace itk::fastfiltering
{
namespace
{
bool
NeedsDouble(const AxisFilters & filters, const Workload & workload)
{
  // Roundings in a long sum mostly cancel. Their bound would ask for double where float is a hundred times too good.
  double norm = 1;
  double roundings = 0;
  for (const std::vector<AxisFilter> & axis : filters)
  {
    for (const AxisFilter & filter : axis)
    {
      norm *= filter.Norm();
      roundings += 1 + std::sqrt(filter.Taps());
    }
  }
  return Precision(workload, norm, false).Choose(roundings) == SampleType::Double;
}

class Tree final : public UnaryOperator
{
public:
  Tree(std::vector<AxisFilters> branches, const Workload & workload)
    : UnaryOperator(workload.border)
    , m_Branches(std::move(branches))
    , m_Order(m_Branches, m_Border)
    , m_InDouble(std::any_of(m_Branches.begin(), m_Branches.end(), [&](const AxisFilters & filters) {
      return NeedsDouble(filters, workload);
    }))
  {
    description = "fused axis passes";
    targetCount = m_Branches.size();
  }

private:
  [[nodiscard]] Box
  InputRegion(const Box & target, const Box & domain) const override
  {
    return PixelsRead(m_Order.Inputs(target, domain).front().box, domain, m_Border);
  }

  [[nodiscard]] Box
  OutputSupport(const Box & domain) const override
  {
    return m_Order.OutputSupport(domain);
  }

  [[nodiscard]] double
  Cycles(const Box & target, const Box & domain) const override
  {
    return m_Order.Predict(target, domain, m_InDouble ? sizeof(double) : sizeof(float)).work;
  }

  void
  Fill(const Source & source, const Targets & targets, Workers & workers) const override
  {
    // An expansion has short rows only in its input, so an axis is thin only if it is so in the output too.
    Index size = source.domain.size;
    for (const PassOrder::AxisPass & pass : m_Order.passes)
    {
      const AxisFilter & filter = pass.nodes[0].filter;
      size[pass.axis] =
        std::max(size[pass.axis], std::min<Coordinate>(size[pass.axis], 1 << 30) * filter.Period() / filter.step);
    }
    const AxisOrder axes(size);
    const auto      run = m_InDouble ? RunTiles<double> : RunTiles<float>;
    axes.IsNatural() ? run(m_Order, source, targets, workers)
                     : run({ axes.Apply(m_Branches), m_Border }, axes.Apply(source), axes.Apply(targets), workers);
  }

  template <typename T>
  static void
  RunTiles(const PassOrder & order, const Source & source, const Targets & targets, Workers & workers)
  {
    const Box & region = targets[0].box;
    const auto  predict = [&](const Index & size) {
      return order.Predict(Middle(region, size), source.domain, sizeof(T));
    };
    const auto rows =
      std::find_if(order.passes.begin(), order.passes.end(), [](const auto & pass) { return pass.axis == 0; });
    const bool  sparse = rows != order.passes.end() && rows->nodes[0].filter.step > 64;
    const Index tileSize =
      ChooseTileSize(region.size, sparse ? 1 : Lanes(sizeof(T)), workers.Count(), [&](const Index & size) {
        const PassOrder::Load load = predict(size);
        return load.cycles * OverBudget(load.bytes, RingBudget);
      });
    Execute(
      source, targets, tileSize, predict(tileSize).arithmetic, workers, [&] { return SeparableExecutor<T>(order); });
  }

  std::vector<AxisFilters> m_Branches;
  PassOrder                m_Order;
  bool                     m_InDouble;
};
} // namespace

OperatorPointer
SeparableTree(std::vector<AxisFilters> branches, const Workload & workload)
{
  return std::make_shared<Tree>(std::move(branches), workload);
}
} // namespace itk::fastfiltering
