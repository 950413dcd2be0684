#pragma once

#include "Stencil/StencilExecutor.h"

namespace itk::fastfiltering
{
/** Sums from the rows of the source straight into those of the target, with the bits of StencilExecutor. For a small
 * kernel, copying rows into rings and out again would take longer than the sums, and leave the memory idle during them.
 *
 * That serves the part of a tile that is whole vectors and bands, and reads no border. The rim goes through rings. */
template <typename T>
class UnbufferedExecutor
{
public:
  /** The graph must be one sum within a plane, and both images must have rows of T. Short rows would be mostly rim. The
   * rows of a tall kernel would evict each other from the first cache, if the image's width is a power of two. */
  static bool
  Suits(const StencilGraph & graph, const Source & source, const View & target)
  {
    constexpr Coordinate shortestRowBytes = 2048;
    constexpr Coordinate tallestKernel = 5;
    const Stage &        stage = graph.Stages().front();
    if (graph.Stages().size() > 1 || stage.reads.empty())
    {
      return false;
    }
    const Index & size = stage.reads.front().window.size;
    return Volume(size) == size[0] * size[1] && size[1] <= tallestKernel &&
           target.box.size[0] * BytesOf(target.type) >= shortestRowBytes && !source.mask &&
           source.view.StridesAs<T>() && target.StridesAs<T>();
  }

  UnbufferedExecutor(const StencilGraph & graph, const Schedule & schedule, const SumFunctions<T> & sums)
    : m_Stage(graph.Stages().front())
    , m_Window(m_Stage.reads.front().window)
    , m_Sums(sums)
    , m_Rim(graph, schedule, sums)
    , m_Weights(m_Stage.weights.begin(), m_Stage.weights.end())
    , m_Rows(m_Window.size[1] + BandHeight - 1)
  {
    for (const Stage::Strip & strip : m_Stage.strips)
    {
      const Index offset = strip.offset - m_Window.start;
      m_Strips.push_back({ InputBuffer,
                           static_cast<std::int32_t>(offset[1]),
                           static_cast<std::int32_t>(offset[0]),
                           static_cast<std::int32_t>(strip.length) });
    }
  }

  void
  Run(const Source & source, const Targets & tiles, Coordinate component, ProgressReporter & progress)
  {
    const View &     tile = tiles[0];
    const Coordinate lanes = Lanes(sizeof(T));
    Box              inner = Intersect(tile.box, Erode(Intersect(source.view.box, source.domain), m_Window));
    if (inner.size[0] < 2 * lanes || inner.size[1] < BandHeight || Volume(inner.size) == 0)
    {
      m_Rim.Run(source, tiles, component, progress);
      return;
    }
    const auto       address = reinterpret_cast<std::intptr_t>(tile.At(inner.start));
    const Coordinate toAligned = Modulo(-address / static_cast<Coordinate>(sizeof(T)), lanes);
    const Coordinate vectors = (inner.size[0] - toAligned) / lanes;
    inner.start[0] += toAligned;
    inner.size[0] = vectors * lanes;
    inner.size[1] -= inner.size[1] % BandHeight;

    ForEachPosition(inner, 2, [&](Index position) {
      for (; position[1] < inner.End(1); position[1] += BandHeight)
      {
        SumBand(source.view, tile, position, vectors);
        progress.Spend(m_Stage.cycles * static_cast<double>(vectors * BandHeight));
      }
    });

    for (const Box & side : Subtract(tile.box, inner))
    {
      m_Rim.Run(source, Cropped(tiles, side), component, progress);
    }
  }

private:
  void
  SumBand(const View & source, const View & target, const Index & position, Coordinate vectors)
  {
    const auto pointAt = [](auto & rows, const View & view, const Index & first) {
      std::byte * const data = view.At(first);
      for (Coordinate y = 0; y < static_cast<Coordinate>(rows.size()); ++y)
      {
        rows[y] = reinterpret_cast<T *>(data + y * view.strides[1]);
      }
    };
    std::array<T *, BandHeight> results{};
    pointAt(results, target, position);
    pointAt(m_Rows, source, position + m_Window.start);
    T * const * const rows = m_Rows.data();
    m_Sums.Run(m_Stage,
               { m_Strips.data(),
                 0,
                 m_Weights.data(),
                 &rows,
                 results.data(),
                 results.data(),
                 BandHeight,
                 0,
                 vectors * Lanes(sizeof(T)) });
  }

  const Stage &          m_Stage;
  Box                    m_Window;
  SumFunctions<T>        m_Sums;
  StencilExecutor<T>     m_Rim;
  std::vector<RingStrip> m_Strips;
  std::vector<T>         m_Weights;
  std::vector<T *>       m_Rows;
};
} // namespace itk::fastfiltering
