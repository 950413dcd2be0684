#pragma once

#include "Core/Kernel.h"
#include "Engine/Operator.h"

namespace itk::fastfiltering
{
/** The order in which the engine takes an image's axes. Vectors lie along the first and bands along the second,
 * so an image that is thin there is read along other axes. */
class AxisOrder
{
public:
  /** The natural one. */
  AxisOrder() = default;

  explicit AxisOrder(const Index & size);

  /** With the first two axes swapped. */
  static AxisOrder
  Transposed();

  [[nodiscard]] bool
  IsNatural() const;

  /** For anything that is given axis by axis. */
  template <typename T>
  [[nodiscard]] std::array<T, MaximumDimension>
  Apply(const std::array<T, MaximumDimension> & values) const
  {
    std::array<T, MaximumDimension> reordered{};
    for (unsigned axis = 0; axis < MaximumDimension; ++axis)
    {
      reordered[axis] = values[m_Axes[axis]];
    }
    return reordered;
  }

  /** For boxes, sources and targets. */
  template <typename T>
  [[nodiscard]] std::vector<T>
  Apply(std::vector<T> list) const
  {
    std::for_each(list.begin(), list.end(), [&](T & item) { item = Apply(item); });
    return list;
  }

  [[nodiscard]] Box
  Apply(const Box & box) const;

  [[nodiscard]] View
  Apply(View view) const;

  [[nodiscard]] Source
  Apply(Source source) const;

  [[nodiscard]] Kernel
  Apply(Kernel kernel) const;

  [[nodiscard]] Workload
  Apply(Workload workload) const;

  /** The place that an axis takes. */
  [[nodiscard]] unsigned
  PlaceOf(unsigned axis) const;

  /** The order that undoes this one. */
  [[nodiscard]] AxisOrder
  Inverse() const;

  /** Makes an operator for the reordered images into one for the originals. */
  [[nodiscard]] OperatorPointer
  Restore(OperatorPointer inner) const;

private:
  std::array<unsigned, MaximumDimension> m_Axes{ 0, 1, 2, 3, 4, 5, 6, 7 };
};
} // namespace itk::fastfiltering
