#pragma once

#include "Core/Memory.h"
#include "Core/View.h"
#include "Engine/Convert.h"
#include "Engine/Transpose.h"

namespace itk::fastfiltering
{
/** Writes all components of a row at once, from a row of the work type for each. */
template <typename T>
class Interleaver
{
public:
  explicit Interleaver(const View & target)
    : m_Target(target)
    , m_Piece(RoundUp(CeilDivide(CacheBytes(1) / 2, target.components * static_cast<Coordinate>(sizeof(T))),
                      Lanes(sizeof(T))))
    , m_Scratch(target.type == SampleTypeOf<T> ? 0 : m_Piece * target.components)
  {}

  /** The rows are `pitch` apart. */
  void
  Write(const Index & position, Coordinate width, const T * rows, Coordinate pitch)
  {
    std::byte * const first = m_Target.At(position);
    const Coordinate  components = m_Target.components;
    if (m_Target.type == SampleTypeOf<T>)
    {
      Transpose(rows, pitch, width, components, reinterpret_cast<T *>(first), m_Target.strides[0] / m_SampleBytes);
      return;
    }
    T * const pixels = m_Scratch.Data();
    for (Coordinate x = 0; x < width; x += m_Piece)
    {
      const Coordinate count = std::min(m_Piece, width - x);
      const Coordinate together = m_Target.strides[0] == components * m_SampleBytes ? count : 1;
      Transpose(rows + x, pitch, count, components, pixels, components);
      for (Coordinate i = 0; i < count; i += together)
      {
        m_Store(pixels + i * components, together * components, first + (x + i) * m_Target.strides[0], m_SampleBytes);
      }
    }
  }

private:
  View             m_Target;
  Coordinate       m_Piece; // pixels to convert at a time, so that they stay in the first cache
  Scratch<T>       m_Scratch;
  Coordinate       m_SampleBytes = BytesOf(m_Target.type);
  StoreFunction<T> m_Store = StorerFor<T>(m_Target.type);
};
} // namespace itk::fastfiltering
