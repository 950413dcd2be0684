#pragma once

#include "Core/View.h"
#include "Engine/Convert.h"
#include "Engine/Prefetcher.h"

#include <memory>
#include <vector>

namespace itk::fastfiltering
{
/** Reads rows of one component in the work type, and fills in whatever lies beyond the image. */
template <typename T>
class RowReader
{
public:
  /** Each row spans the first axis of `box`. */
  RowReader(const Source & source, Coordinate component, const Box & box);

  /** Reads the row at `position` and those that follow it along the second axis, `count` in all. */
  void
  Read(const Index & position, Coordinate count, T * const * rows) const;

  void
  Read(const Index & position, T * row) const
  {
    Read(position, 1, &row);
  }

private:
  /** A stretch of a row that is filled in one way. */
  struct Span
  {
    Coordinate column;
    Coordinate length;
    bool       exists; // whether pixels of the image fill it
    Coordinate offset; // in bytes, of the first pixel to read within its row
    Coordinate stride; // in bytes: 0 to repeat a pixel, and negative to reflect
  };

  /** Moves `offset` along an axis, to the pixel whose value is found at `coordinate`. Returns false if there is none.
   */
  bool
  Locate(unsigned axis, Coordinate coordinate, Coordinate & offset) const;

  /** Fills part of a row with the zero, the constant or the callback of the border. */
  void
  Extrapolate(const Index & plane, Coordinate y, Coordinate column, Coordinate length, T * row) const;

  const Source &    m_Source;
  Coordinate        m_Component;
  Box               m_Box;
  const std::byte * m_Data;
  LoadFunction<T>   m_Load;
  std::vector<Span> m_Spans;

  struct Mask;
  std::shared_ptr<Mask> m_Mask;
};

/** Writes rows of one component from the work type. */
template <typename T>
class RowWriter
{
public:
  RowWriter(const View & target, Coordinate component)
    : m_Target(target)
    , m_Component(component)
    , m_Store(StorerFor<T>(target.type))
  {
    m_Target.data += component * BytesOf(target.type);
  }

  /** Writes the row that starts at `position` and those that follow it along an axis. */
  void
  Write(const Index & position, Coordinate width, Coordinate count, const T * const * rows, unsigned axis = 1) const
  {
    if (m_Target.epilogue)
    {
      WriteThroughEpilogue(position, width, count, rows, axis);
      return;
    }
    std::byte * first = m_Target.At(position);
    for (Coordinate row = 0; row < count; ++row)
    {
      m_Store(rows[row], width, first + row * m_Target.strides[axis], m_Target.strides[0]);
    }
  }

  void
  Write(const Index & position, Coordinate width, const T * row) const
  {
    Write(position, width, 1, &row);
  }

private:
  void
  WriteThroughEpilogue(const Index &     position,
                       Coordinate        width,
                       Coordinate        count,
                       const T * const * rows,
                       unsigned          axis) const;

  View                   m_Target;
  Coordinate             m_Component;
  StoreFunction<T>       m_Store;
  mutable std::vector<T> m_Row; // for an epilogue
};

/** Reads one component of a box into rows that lie so many samples apart. */
template <typename T>
void
ReadBox(const Source & source, Coordinate component, const Box & box, T * data, const Index & strides)
{
  constexpr Coordinate batch = 4;
  const RowReader<T>   reader(source, component, box);
  ForEachPosition(box, 2, [&](Index position) {
    T * row = data + Dot(position - box.start, strides);
    for (; position[1] < box.End(1); position[1] += batch)
    {
      const Coordinate       count = std::min(batch, box.End(1) - position[1]);
      std::array<T *, batch> rows{};
      for (Coordinate i = 0; i < count; ++i, row += strides[1])
      {
        rows[i] = row;
      }
      Prefetcher prefetcher;
      prefetcher.Add(source.view, position + Index{ 0, batch }, box.size[0], batch);
      prefetcher.FetchRest();
      reader.Read(position, count, rows.data());
    }
  });
}

/** The first component of a box, in raster order. */
inline std::vector<double>
ReadSamples(const Source & source, const Box & box)
{
  std::vector<double> samples(Volume(box.size));
  ReadBox(source, 0, box, samples.data(), DenseStrides(box.size));
  return samples;
}

struct Range
{
  double low;
  double high;
};

/** The least and greatest finite sample in `box`, border included; zeros if there is none. */
Range
FiniteRange(const Source & source, const Box & box);
} // namespace itk::fastfiltering
