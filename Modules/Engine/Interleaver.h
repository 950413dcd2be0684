#pragma once

#include "Core/Memory.h"
#include "Core/View.h"
#include "Engine/Convert.h"
#include "Engine/WeightedRowSum.h"

namespace itk::fastfiltering
{
/** Writes all components of a row at once, from a row of the work type for each. */
template <typename T>
class Interleaver
{
public:
  explicit Interleaver(const View & target)
    : m_Target(target)
    , m_Lanes(Lanes(sizeof(T)))
    , m_Piece(RoundUp(CeilDivide(CacheBytes(1) / 4, target.components * static_cast<Coordinate>(sizeof(T))), m_Lanes))
    , m_Scratch(2 * m_Piece * target.components)
  {}

  /** The rows are `pitch` apart, and may be read up to the end of a vector. */
  void
  Write(const Index & position, Coordinate width, const T * rows, Coordinate pitch)
  {
    std::byte * const first = m_Target.At(position);
    for (Coordinate x = 0; x < width; x += m_Piece)
    {
      const Coordinate count = std::min(m_Piece, width - x);
      const T * const  merged = Merge(rows + x, pitch, RoundUp(count, m_Lanes));
      const Coordinate together = m_Target.strides[0] == m_Target.components * m_SampleBytes ? count : 1;
      for (Coordinate i = 0; i < count; i += together)
      {
        m_Store(merged + i * m_Target.components,
                together * m_Target.components,
                first + (x + i) * m_Target.strides[0],
                m_SampleBytes);
      }
    }
  }

private:
  /** Vectors merge up to four rows at a time, so more go in rounds. */
  const T *
  Merge(const T * rows, Coordinate pitch, Coordinate length)
  {
    T * result = m_Scratch.Data();
    T * spare = result + m_Piece * m_Target.components;
    for (Coordinate left = m_Target.components; left > 1; std::swap(result, spare))
    {
      Coordinate ways = 4;
      while (ways > 1 && left % ways != 0)
      {
        --ways;
      }
      ways = ways > 1 ? ways : left;
      left /= ways;
      for (Coordinate row = 0; row < left; ++row)
      {
        m_Functions.merge(rows + row * pitch, left * pitch, ways, length, result + row * ways * length);
      }
      rows = result;
      pitch = length *= ways;
    }
    return rows;
  }

  View             m_Target;
  Coordinate       m_Lanes;
  Coordinate       m_Piece; // pixels at a time, so that the rounds stay in the first cache
  Scratch<T>       m_Scratch;
  Coordinate       m_SampleBytes = BytesOf(m_Target.type);
  RowFunctions<T>  m_Functions = RowFunctionsFor<T>();
  StoreFunction<T> m_Store = StorerFor<T>(m_Target.type);
};
} // namespace itk::fastfiltering
