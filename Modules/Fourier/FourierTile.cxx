#include "Fourier/FourierTile.h"
#include "Engine/Tiles.h"

namespace itk::fastfiltering
{
namespace
{
/** A line is a group of transposed rows: the real parts, and a cache line later the imaginary ones. */
template <typename T>
Coordinate
LineSamples(const FourierPlan<T> & plan)
{
  return plan.size[0] * plan.group + 2 * CacheLineBytes / sizeof(T);
}

template <typename T>
Columns<T>
LineAt(const FourierPlan<T> & plan, T * line)
{
  return { line, line + LineSamples(plan) / 2, plan.group, plan.group };
}
} // namespace

unsigned
LaneAxis(const Index & size, Coordinate lanes)
{
  unsigned best = 1;
  for (unsigned axis = 2; axis < MaximumDimension; ++axis)
  {
    best = size[axis] > 1 && size[axis] >= std::min(size[best], 2 * lanes) ? axis : best;
  }
  return best;
}

template <typename T>
FourierPlan<T>::FourierPlan(const Index & lengths)
  : size(lengths)
  , laneAxis(LaneAxis(size, kernels.lanes))
  , group(2 * size[laneAxis] > kernels.lanes ? kernels.lanes : 1)
{
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    axes[axis] = FourierAxis<T>(axis == 0 ? size[0] / 2 : size[axis], axis == 0);
  }
}

template <typename T>
FourierTile<T>::FourierTile(const FourierPlan<T> & plan, Coordinate width, Coordinate spare)
  : m_Plan(plan)
  , m_Box{ {}, plan.size }
{
  m_Box.size[0] = width;
  m_Box.size[plan.laneAxis] = RoundUp(plan.size[plan.laneAxis], plan.group);
  Coordinate samples = width + spare;
  strides[0] = 1;
  for (unsigned axis = 1; axis < MaximumDimension; ++axis)
  {
    strides[axis] = RoundUpToOdd(samples, CacheLineBytes / sizeof(T));
    samples = strides[axis] * m_Box.size[axis];
  }
  m_Memory = AllocateBytes(static_cast<double>(samples) * sizeof(T));
}

template <typename T>
void
FourierTile<T>::Load(const Index & extent, Workers & workers, const PartTask & fill)
{
  PartOfJob third(workers, 1.0 / 3);
  ForEachPart(m_Box.Along(m_Plan.laneAxis), third, [&](const Box & part) {
    const Box        filled = Intersect(part, { {}, extent });
    const Coordinate width = std::min(RoundUp(part.size[0], Lanes(sizeof(T))), strides[1]);
    ForEachPosition(part, 2, [&](const Index & position) {
      const Coordinate rows = filled.Holds(position) ? filled.size[1] : 0;
      T *              row = At(position);
      for (Coordinate y = 0; y < part.size[1]; ++y, row += strides[1])
      {
        std::fill(row + (y < rows ? extent[0] : 0), row + width, T{});
      }
    });
    if (Volume(filled.size) > 0)
    {
      fill(filled);
      TransformPart(part, m_Plan.kernels.forward);
    }
  });
}

template <typename T>
void
FourierTile<T>::Filter(const Spectrum<T> & spectrum, Workers & workers)
{
  const FourierKernels<T> & kernels = m_Plan.kernels;
  const unsigned            axis = m_Plan.laneAxis;
  PartOfJob                 third(workers, 1.0 / 3);
  ForEachPlane(third, [&](const Index & plane, Workers & planeWorkers) {
    TransformPlane(plane, kernels.forward, planeWorkers);
    const Coordinate groups = m_Box.size[axis] / m_Plan.group;
    Distribute(planeWorkers, groups, [&]() -> Task {
      return [&, scratch = AllocateBytes(2.0 * LineSamples(m_Plan) * sizeof(T))](Coordinate number) {
        T * const lines = static_cast<T *>(scratch.get());
        Index     position = plane;
        position[axis] = number * m_Plan.group;
        const Columns<T> factor = spectrum.Line(position, lines + LineSamples(m_Plan));
        const Columns<T> line = TransformRows(position, lines);
        kernels.multiply(line, factor, m_Plan.size[0] / 2 * m_Plan.group);
        kernels.inverse(m_Plan.axes[0], line);
        kernels.transpose(line, ColumnsAt(position, axis));
      };
    });
    TransformPlane(plane, kernels.inverse, planeWorkers);
  });
}

template <typename T>
void
FourierTile<T>::Unload(const Box & box, Workers & workers, const PartTask & take)
{
  PartOfJob third(workers, 1.0 / 3);
  ForEachPart(box.Along(m_Plan.laneAxis), third, [&](const Box & part) {
    TransformPart(part, m_Plan.kernels.inverse);
    take(Intersect(part, box));
  });
}

template <typename T>
void
FourierTile<T>::ForEachPart(const Interval & range, Workers & workers, const PartTask & visit) const
{
  constexpr Coordinate partSamples = 1 << 14;
  Index                size = m_Box.size;
  size[m_Plan.laneAxis] = CeilDivide(partSamples * size[m_Plan.laneAxis], Volume(size));
  ForEachTile(m_Box.With(m_Plan.laneAxis, range), size, workers, [&](const Box & part, Workers &) { visit(part); });
}

template <typename T>
void
FourierTile<T>::ForEachPlane(Workers & workers, const std::function<void(const Index &, Workers &)> & visit) const
{
  Index size = Filled(1);
  size[0] = m_Box.size[0];
  size[m_Plan.laneAxis] = m_Box.size[m_Plan.laneAxis];
  if (size == m_Box.size)
  {
    visit({}, workers);
    workers.Advance(1);
    return;
  }
  // Neighbouring planes share pages and cache lines, so a worker takes several.
  size[1] = std::max(size[1], std::clamp<Coordinate>(m_Box.size[1] / workers.Count() / 8, 1, 4));
  ForEachTile(m_Box, size, workers, [&](const Box & planes, Workers & worker) {
    ForEachPosition(planes.With(m_Plan.laneAxis, { 0, 0 }), 1, [&](const Index & plane) { visit(plane, worker); });
  });
}

template <typename T>
void
FourierTile<T>::TransformPart(const Box & part, Direction direction) const
{
  for (unsigned axis = 1; axis < MaximumDimension; ++axis)
  {
    if (axis != m_Plan.laneAxis && part.size[axis] > 1)
    {
      ForEachPosition(part.With(axis, { 0, 0 }), 1, [&](const Index & position) {
        direction(m_Plan.axes[axis], ColumnsAt(position, axis));
      });
    }
  }
}

template <typename T>
void
FourierTile<T>::TransformPlane(const Index & plane, Direction direction, Workers & workers) const
{
  // One worker takes whole rows, which the processor fetches ahead. Several take strips of columns.
  const Columns<T> all = ColumnsAt(plane, m_Plan.laneAxis);
  const Coordinate strip = RoundUp(CeilDivide(all.width, workers.Count()), CacheLineBytes / sizeof(T));
  Distribute(workers, CeilDivide(all.width, strip), [&]() -> Task {
    return [&](Coordinate number) {
      const Coordinate x = number * strip;
      direction(m_Plan.axes[m_Plan.laneAxis],
                { all.real + x, all.imaginary + x, std::min(strip, all.width - x), all.stride });
      workers.Advance(0);
    };
  });
}

template <typename T>
Columns<T>
FourierTile<T>::TransformRows(const Index & position, T * line) const
{
  const Columns<T> rows = ColumnsAt(position, m_Plan.laneAxis);
  const Columns<T> columns = LineAt(m_Plan, line);
  m_Plan.kernels.transpose(rows, columns);
  for (T * const part : { columns.real, columns.imaginary })
  {
    std::fill(part + rows.width * m_Plan.group, part + m_Plan.size[0] / 2 * m_Plan.group, T{});
  }
  m_Plan.kernels.forward(m_Plan.axes[0], columns);
  return columns;
}

template <typename T>
Columns<T>
FourierTile<T>::ColumnsAt(const Index & position, unsigned axis) const
{
  return { At(position), At(position) + m_Box.size[0] / 2, m_Box.size[0] / 2, strides[axis] };
}

template <typename T>
Spectrum<T>::Spectrum(const Kernel & kernel, double divisor, const Index & size, bool isWhole, Workers & workers)
  : plan(size)
  , m_Narrow(plan, std::min(size[0], 2 * RoundUp(kernel.window.size[0], plan.kernels.lanes)), 0)
{
  const Index  kernelStrides = DenseStrides(kernel.window.size);
  const double gain = Samples({ {}, size }) / 2; // of the two transforms
  m_Narrow.Load(kernel.window.size, workers, [&](const Box & part) {
    ForEachPosition(part, 1, [&](const Index & position) {
      const auto row = kernel.weights.rbegin() + Dot(position, kernelStrides);
      std::transform(row, row + part.size[0], m_Narrow.At(position), [=](double weight) {
        return static_cast<T>(weight / divisor / gain);
      });
    });
  });

  Index groups = m_Narrow.m_Box.size;
  groups[0] = 1;
  groups[plan.laneAxis] /= plan.group;
  m_WholeStrides = DenseStrides(groups, LineSamples(plan));
  m_Whole = isWhole ? AllocateBytes(Samples({ {}, groups }) * LineSamples(plan) * sizeof(T)) : nullptr;
  m_Narrow.ForEachPlane(workers, [&](Index position, Workers & planeWorkers) {
    m_Narrow.TransformPlane(position, plan.kernels.forward, planeWorkers);
    for (; isWhole && position[plan.laneAxis] < size[plan.laneAxis]; position[plan.laneAxis] += plan.group)
    {
      m_Narrow.TransformRows(position, Line(position, nullptr).real);
    }
  });
}

template <typename T>
Columns<T>
Spectrum<T>::Line(const Index & position, T * scratch) const
{
  if (!m_Whole)
  {
    return m_Narrow.TransformRows(position, scratch);
  }
  Index group = position;
  group[plan.laneAxis] /= plan.group;
  return LineAt(plan, static_cast<T *>(m_Whole.get()) + Dot(group, m_WholeStrides));
}

template struct FourierPlan<float>;
template struct FourierPlan<double>;
template class FourierTile<float>;
template class FourierTile<double>;
template class Spectrum<float>;
template class Spectrum<double>;
} // namespace itk::fastfiltering
