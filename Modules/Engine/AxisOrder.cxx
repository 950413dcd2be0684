#include "Engine/AxisOrder.h"
#include "Engine/Map.h"

#include <algorithm>

namespace itk::fastfiltering
{
namespace
{
class Reordered final : public Decorator
{
public:
  Reordered(OperatorPointer inner, const AxisOrder & order)
    : Decorator(std::move(inner))
    , m_Order(order)
  {}

  [[nodiscard]] Boxes
  InputRegions(const Boxes & targets, const Boxes & domains) const override
  {
    return m_Order.Inverse().Apply(m_Inner->InputRegions(m_Order.Apply(targets), m_Order.Apply(domains)));
  }

  [[nodiscard]] Boxes
  OutputSupports(const Boxes & domains) const override
  {
    return m_Order.Inverse().Apply(m_Inner->OutputSupports(m_Order.Apply(domains)));
  }

  [[nodiscard]] Cost
  Predict(const Boxes & targets, const Boxes & domains) const override
  {
    return m_Inner->Predict(m_Order.Apply(targets), m_Order.Apply(domains));
  }

  [[nodiscard]] PreparedOperator
  Prepare(const Sources & sources, const Boxes & targets, Workers & workers) const override
  {
    return [this, fill = m_Inner->Prepare(m_Order.Apply(sources), m_Order.Apply(targets), workers)](
             const Targets & parts, Workers & partWorkers) { fill(m_Order.Apply(parts), partWorkers); };
  }

private:
  AxisOrder m_Order;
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

AxisOrder
AxisOrder::Inverse() const
{
  AxisOrder inverse;
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    inverse.m_Axes[m_Axes[axis]] = axis;
  }
  return inverse;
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
  if (view.epilogue)
  {
    const auto epilogue = std::make_shared<Epilogue>(*view.epilogue);
    epilogue->operand = Apply(epilogue->operand);
    view.epilogue = epilogue;
  }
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
    source.border.callback = [inverse = Inverse(), callback = source.border.callback](const Index & position,
                                                                                      Coordinate    component) {
      return callback(inverse.Apply(position), component);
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
  const AxisOrder inverse = Inverse();
  Kernel          reordered{ Apply(kernel.window), {} };
  ForEachPosition(
    reordered.window, 0, [&](const Index & offset) { reordered.weights.push_back(kernel.At(inverse.Apply(offset))); });
  return reordered;
}

Workload
AxisOrder::Apply(Workload workload) const
{
  workload.size = Apply(workload.size);
  return workload;
}

OperatorPointer
AxisOrder::Restore(OperatorPointer inner) const
{
  return IsNatural() ? inner : std::make_shared<Reordered>(std::move(inner), *this);
}
} // namespace itk::fastfiltering
