#include "Separable/SeparableTree.h"
#include "Engine/AxisOrder.h"
#include "Engine/Tiles.h"
#include "Separable/SeparableExecutor.h"

#include <cmath>

namespace itk::fastfiltering
{
namespace
{
WorkType
ChooseType(const AxisFilters & filters, const Workload & workload)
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
  return Precision(workload, norm, false).Choose(roundings);
}

class Separable final : public Step
{
public:
  Separable(AxisFilters filters, const Workload & workload)
    : m_Filters(std::move(filters))
    , m_Type(ChooseType(m_Filters, workload))
  {}

  [[nodiscard]] Box
  InputRegion(const Box & target, const Box & domain) const override
  {
    return domain.Clamp(PassOrder(m_Filters, domain).Boxes(target).front());
  }

  [[nodiscard]] Box
  OutputSupport(const Box & domain) const override
  {
    Box reach = domain;
    for (unsigned axis = 0; axis < MaximumDimension; ++axis)
    {
      for (const AxisFilter & filter : m_Filters[axis])
      {
        reach = reach.With(axis, filter.OutputSupport(reach.Along(axis)));
      }
    }
    return reach;
  }

  [[nodiscard]] Demand
  Predict(const Box & target, const Box & domain) const override
  {
    return { PassOrder(m_Filters, domain).Predict(target, BytesOf(m_Type)).work, 0 };
  }

  [[nodiscard]] PreparedOperator
  Prepare(const Source & source, const Box &, Workers &) const override
  {
    // A step that expands has short rows only in its input.
    Index size = source.domain.size;
    for (unsigned axis = 0; axis < MaximumDimension; ++axis)
    {
      for (const AxisFilter & filter : m_Filters[axis])
      {
        size[axis] = std::max(size[axis], size[axis] * filter.Period() / filter.step);
      }
    }
    const AxisOrder order(size);
    return [type = m_Type, order, reordered = order.Apply(source), filters = order.Apply(m_Filters)](
             const View & target, Workers & workers) {
      (type == WorkType::Float ? Run<float> : Run<double>)(filters, reordered, order.Apply(target), workers);
    };
  }

private:
  template <typename T>
  static void
  Run(const AxisFilters & filters, const Source & source, const View & target, Workers & workers)
  {
    const PassOrder order(filters, source.domain);
    const auto      predict = [&](const Index & size) { return order.Predict(Middle(target.box, size), sizeof(T)); };
    const bool      sparse = !filters[0].empty() && filters[0].front().step > 64;
    const Index     tileSize =
      ChooseTileSize(target.box.size, sparse ? 1 : Lanes(sizeof(T)), workers.Count(), [&](const Index & size) {
        const PassOrder::Load load = predict(size);
        return load.cycles * OverBudget(load.bytes, RingBudget);
      });
    ForEachTile(
      source, target, tileSize, predict(tileSize).arithmetic, workers, [&] { return SeparableExecutor<T>(order); });
  }

  AxisFilters m_Filters;
  WorkType    m_Type;
};
} // namespace

StepPointer
SeparableStep(AxisFilters filters, const Workload & workload)
{
  return std::make_shared<Separable>(std::move(filters), workload);
}

WorkType
RealWorkType(const Workload & workload)
{
  return Precision(workload, 1, false).Choose(1);
}
} // namespace itk::fastfiltering
