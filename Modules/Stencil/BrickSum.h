#pragma once

#include "Engine/Brick.h"
#include "Engine/Workers.h"
#include "Stencil/StencilGraph.h"
#include "Stencil/Sums.h"

namespace itk::fastfiltering
{
/** Runs one stage on whole bricks instead of ring buffers, so that many stages can share the same sources. */
template <typename T>
class BrickSum
{
public:
  /** `result` must be placed already, and the sources must cover all that the stage reads for it. */
  void
  Run(const Stage & stage, const std::vector<const Brick<T> *> & sources, Brick<T> & result, Workers & workers)
  {
    Place(stage, sources, result.box);
    T * const spare = m_Spare.Hold(result.strides[1]); // for the rows of a last band that are beyond the box
    ForEachPosition(result.box, 2, [&](const Index & plane) {
      for (Coordinate y = 0; y < result.box.size[1]; y += BandHeight)
      {
        const Coordinate            rows = std::min(BandHeight, result.box.size[1] - y);
        std::array<T *, BandHeight> results{};
        for (Coordinate row = 0; row < BandHeight; ++row)
        {
          results[row] = row < rows ? result.At(plane) + (y + row) * result.strides[1] : spare;
        }
        for (const Stage::Read & read : stage.reads)
        {
          m_Current[read.source] =
            m_Rows[read.source].data() + RowOf(*sources[read.source], plane - result.box.start) + y;
        }
        PrefetchNextBand(CeilDivide(result.box.size[0], result.lanes) + 1);
        m_Sums.Run(stage,
                   { m_Strips.data(),
                     0,
                     m_Weights.data(),
                     m_Current.data(),
                     results.data(),
                     results.data(),
                     rows,
                     0,
                     RoundUp(result.box.size[0], result.lanes) });
      }
      workers.Advance(0);
    });
  }

private:
  static Coordinate
  RowOf(const Brick<T> & brick, Index offset)
  {
    offset[0] = 0;
    return Dot(offset, brick.strides) / brick.strides[1];
  }

  /** Rows of other planes miss the L1 and L2 caches, and are too many streams for the hardware prefetcher. */
  void
  PrefetchNextBand(Coordinate vectors) const
  {
    for (const RingStrip & strip : m_FarStrips)
    {
      T * const * const rows = m_Current[strip.source] + strip.row + strip.length + BandHeight - 1;
      for (Coordinate row = 0; row < BandHeight; ++row)
      {
        Prefetch(rows[row] + strip.column, vectors * m_VectorBytes);
      }
    }
  }

  void
  Place(const Stage & stage, const std::vector<const Brick<T> *> & sources, const Box & box)
  {
    m_Rows.resize(std::max(m_Rows.size(), sources.size()));
    m_Current.resize(sources.size());
    for (const Stage::Read & read : stage.reads)
    {
      const Brick<T> &   source = *sources[read.source];
      std::vector<T *> & rows = m_Rows[read.source];
      rows.clear();
      for (Coordinate offset = 0; offset < source.count; offset += source.strides[1])
      {
        rows.push_back(source.data + offset);
      }
      rows.resize(rows.size() + 2 * BandHeight, source.data);
    }
    m_Strips.clear();
    m_FarStrips.clear();
    const Stage::Strip * previous = nullptr;
    for (const Stage::Strip & strip : stage.strips)
    {
      const Index offset = box.start + strip.offset - sources[strip.source]->box.start;
      m_Strips.push_back({ static_cast<std::int32_t>(strip.source),
                           static_cast<std::int32_t>(RowOf(*sources[strip.source], offset)),
                           static_cast<std::int32_t>(offset[0]),
                           static_cast<std::int32_t>(strip.length) });
      if (previous && (previous->source != strip.source || previous->offset[2] != strip.offset[2]))
      {
        m_FarStrips.push_back(m_Strips.back());
      }
      previous = &strip;
    }
    m_Weights.assign(stage.weights.begin(), stage.weights.end());
  }

  SumFunctions<T>               m_Sums = SumsFor<T>();
  std::vector<std::vector<T *>> m_Rows;
  std::vector<T * const *>      m_Current;
  std::vector<RingStrip>        m_Strips;
  std::vector<RingStrip>        m_FarStrips; // one for each plane
  Coordinate                    m_VectorBytes = VectorBytes();
  std::vector<T>                m_Weights;
  Scratch<T>                    m_Spare{ 0 };
};
} // namespace itk::fastfiltering
