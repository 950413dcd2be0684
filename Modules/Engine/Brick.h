#pragma once

#include "Core/Memory.h"
#include "Engine/Rows.h"

namespace itk::fastfiltering
{
/** One component of a tile, whole, in the work type. Rows are aligned, and have room up to the end of a vector. */
template <typename T>
class Brick
{
public:
  /** What the samples hold is undefined afterwards. They go into `memory` if that is given, which must be aligned. */
  void
  Place(const Box & where, T * memory = nullptr)
  {
    box = where;
    Index padded = where.size;
    padded[0] = RoundUpToOdd(padded[0], lanes);
    strides = DenseStrides(padded);
    count = Volume(padded);
    data = memory ? memory : m_Scratch.Hold(count);
  }

  /** The samples that a brick on this box takes. */
  static Coordinate
  CountFor(const Box & where)
  {
    return Volume(where.size) / where.size[0] * RoundUpToOdd(where.size[0], Lanes(sizeof(T)));
  }

  void
  Clear(const Box & where)
  {
    Place(where);
    std::fill_n(data, count, T{});
  }

  void
  Read(const Source & source, Coordinate component, const Box & where)
  {
    Place(where);
    Read(source, component);
  }

  void
  Read(const Source & source, Coordinate component)
  {
    ReadBox(source, component, box, data, strides);
  }

  /** `target` lies within the brick. */
  void
  Write(const View & target, Coordinate component) const
  {
    const RowWriter<T> writer(target, component);
    ForEachPosition(
      target.box, 1, [&](const Index & position) { writer.Write(position, target.box.size[0], At(position)); });
  }

  [[nodiscard]] T *
  At(const Index & position) const
  {
    return data + Dot(position - box.start, strides);
  }

  /** For an operator to fill. */
  [[nodiscard]] View
  AsView() const
  {
    View view{ reinterpret_cast<std::byte *>(data), SampleTypeOf<T>, 1, box, strides };
    for (Coordinate & stride : view.strides)
    {
      stride *= sizeof(T);
    }
    return view;
  }

  Coordinate lanes = Lanes(sizeof(T));
  Box        box;
  Index      strides{}; // in samples
  Coordinate count = 0; // samples, with the ends of the rows
  T *        data = nullptr;

private:
  Scratch<T> m_Scratch{ 0 };
};
} // namespace itk::fastfiltering
