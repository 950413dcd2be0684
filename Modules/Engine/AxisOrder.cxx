#include "Engine/AxisOrder.h"

#include <algorithm>

namespace itk::fastfiltering
{
namespace
{
class ReorderedPlan final : public Plan
{
public:
  ReorderedPlan(const AxisOrder & order, PlanPointer plan)
    : m_Order(order)
    , m_Plan(std::move(plan))
  {}

  void
  Run(const Source & source, const View & target, Workers & workers) const override
  {
    m_Plan->Run(m_Order.Apply(source), m_Order.Apply(target), workers);
  }

  [[nodiscard]] double
  Cost() const override
  {
    return m_Plan->Cost();
  }

  [[nodiscard]] std::string
  Describe() const override
  {
    return m_Plan->Describe() + ", thin axes last";
  }

private:
  AxisOrder   m_Order;
  PlanPointer m_Plan;
};
} // namespace

AxisOrder::AxisOrder(const Index & size)
{
  constexpr Coordinate shortRow = 16;
  constexpr Coordinate shortColumn = 4;
  const auto row = std::find_if(m_Axes.begin(), m_Axes.end(), [&](unsigned axis) { return size[axis] >= shortRow; });
  if (row != m_Axes.end())
  {
    std::rotate(m_Axes.begin(), row, row + 1);
  }
  std::stable_partition(m_Axes.begin() + 1, m_Axes.end(), [&](unsigned axis) { return size[axis] >= shortColumn; });
}

AxisOrder
AxisOrder::Transposed()
{
  AxisOrder order;
  std::swap(order.m_Axes[0], order.m_Axes[1]);
  return order;
}

bool
AxisOrder::IsNatural() const
{
  return std::is_sorted(m_Axes.begin(), m_Axes.end());
}

unsigned
AxisOrder::PlaceOf(unsigned axis) const
{
  return static_cast<unsigned>(std::find(m_Axes.begin(), m_Axes.end(), axis) - m_Axes.begin());
}

Index
AxisOrder::Restore(const Index & index) const
{
  Index original{};
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    original[m_Axes[axis]] = index[axis];
  }
  return original;
}

Box
AxisOrder::Apply(const Box & box) const
{
  return { Apply(box.start), Apply(box.size) };
}

View
AxisOrder::Apply(View view) const
{
  view.box = Apply(view.box);
  view.strides = Apply(view.strides);
  return view;
}

Source
AxisOrder::Apply(Source source) const
{
  source.view = Apply(source.view);
  source.domain = Apply(source.domain);
  if (source.mask)
  {
    source.mask = Apply(*source.mask);
  }
  if (source.border.callback)
  {
    source.border.callback = [order = *this, callback = source.border.callback](const Index & position,
                                                                                Coordinate    component) {
      return callback(order.Restore(position), component);
    };
  }
  return source;
}

Kernel
AxisOrder::Apply(Kernel kernel) const
{
  if (IsNatural())
  {
    return kernel;
  }
  Kernel reordered{ Apply(kernel.window), {} };
  ForEachPosition(
    reordered.window, 0, [&](const Index & offset) { reordered.weights.push_back(kernel.At(Restore(offset))); });
  return reordered;
}

Kernel
AxisOrder::Restore(const Kernel & kernel) const
{
  AxisOrder inverse;
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    inverse.m_Axes[axis] = PlaceOf(axis);
  }
  return inverse.Apply(kernel);
}

Workload
AxisOrder::Apply(Workload workload) const
{
  workload.size = Apply(workload.size);
  return workload;
}

PlanPointer
AxisOrder::Restore(PlanPointer plan) const
{
  return IsNatural() ? plan : std::make_shared<ReorderedPlan>(*this, std::move(plan));
}
} // namespace itk::fastfiltering
