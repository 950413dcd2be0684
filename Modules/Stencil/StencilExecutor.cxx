#include "Stencil/StencilExecutor.h"
#include "Engine/Rows.h"

#include <algorithm>

namespace itk::fastfiltering
{
namespace
{
constexpr Coordinate Finished = std::numeric_limits<Coordinate>::max();
}

template <typename T>
StencilExecutor<T>::StencilExecutor(const StencilGraph & graph, const Schedule & schedule, const SumFunctions<T> & sums)
  : m_Graph(graph)
  , m_Schedule(schedule)
  , m_Sums(sums)
  , m_Scratch(static_cast<Coordinate>(schedule.bytes / sizeof(T)))
{
  T * next = m_Scratch.Data();
  for (const Schedule::Ring & ring : schedule.rings)
  {
    std::vector<T *> & rows = m_Rows.emplace_back(2 * ring.depth);
    for (Coordinate row = 0; row < ring.depth; ++row, next += schedule.pitch)
    {
      rows[row] = rows[row + ring.depth] = next;
    }
    m_Oldest.push_back(rows.data());
  }

  for (const Stage & stage : graph.Stages())
  {
    const Schedule::Ring & ring = schedule.rings[m_Stages.size() + 1];
    RingStage &            placed = m_Stages.emplace_back();
    for (const Stage::Strip & strip : stage.strips)
    {
      const Schedule::Ring & from = schedule.rings[strip.source];
      const Coordinate       oldest = from.lead + BandHeight - from.depth;
      placed.strips.push_back({ static_cast<std::int32_t>(strip.source),
                                static_cast<std::int32_t>(ring.lead + Dot(strip.offset, schedule.rowStrides) - oldest),
                                static_cast<std::int32_t>(ring.originX + strip.offset[0] - from.originX),
                                static_cast<std::int32_t>(strip.length) });
    }
    placed.weights.resize(stage.weights.size());
    std::transform(stage.weights.begin(), stage.weights.end(), placed.weights.begin(), [](double weight) {
      return static_cast<T>(weight);
    });
  }
}

template <typename T>
void
StencilExecutor<T>::SumBand(Buffer buffer, const Cursor & cursor, const View * target, Prefetcher & prefetcher) const
{
  const RingStage &           placed = m_Stages[buffer - 1];
  T * const * const           band = Band(buffer);
  SumJob<T>                   job{ placed.strips.data(),
                                   0,
                                   placed.weights.data(),
                                   m_Oldest.data(),
                                   band,
                                   band,
                                   cursor.Rows(),
                                   cursor.firstColumn,
                                   cursor.vectors * m_Schedule.lanes,
                                   &prefetcher,
                                   cursor.linesPerVector };
  std::array<T *, BandHeight> results;
  if (target != nullptr)
  {
    std::byte * const first = target->At(cursor.plane) + (cursor.position[1] - cursor.plane[1]) * target->strides[1];
    for (Coordinate y = 0; y < BandHeight; ++y)
    {
      results[y] = y < job.rows ? reinterpret_cast<T *>(first + y * target->strides[1]) : band[y];
    }
    job.results = results.data();
    job.width = target->box.size[0];
  }
  m_Sums.Run(m_Graph.Stages()[buffer - 1], std::move(job));
}

template <typename T>
void
StencilExecutor<T>::MoveOn(Cursor & cursor, const Box & tile, Coordinate lead) const
{
  cursor.position[1] += BandHeight;
  cursor.step += BandHeight;
  if (cursor.position[1] >= cursor.box.End(1))
  {
    const bool goesOn = cursor.box.Next(cursor.plane, 2);
    cursor.step = goesOn ? Dot(cursor.plane - tile.start, m_Schedule.rowStrides) - lead : Finished;
    cursor.position = cursor.plane;
  }
  cursor.FindFollowing();
}

template <typename T>
void
StencilExecutor<T>::TurnRings()
{
  for (Buffer buffer = 0; buffer < m_Oldest.size(); ++buffer)
  {
    const Coordinate depth = m_Schedule.rings[buffer].depth;
    const Coordinate turn = m_Oldest[buffer] - m_Rows[buffer].data() + BandHeight;
    m_Oldest[buffer] = m_Rows[buffer].data() + (turn < depth ? turn : turn - depth);
  }
}

template <typename T>
void
StencilExecutor<T>::Run(const Source & source, const Targets & tiles, Coordinate component, ProgressReporter & progress)
{
  const View &                        tile = tiles[0];
  const std::vector<Schedule::Ring> & rings = m_Schedule.rings;
  std::vector<Cursor>                 cursors;
  cursors.reserve(rings.size());
  // A band of the source and one of the target are fetched in the course of all stages.
  const Coordinate linesPerVector =
    CeilDivide(BandHeight * m_Schedule.lanes *
                 (std::min(source.view.strides[0], CacheLineBytes) + std::min(tile.strides[0], CacheLineBytes)),
               CacheLineBytes * static_cast<Coordinate>(m_Stages.size()));
  Coordinate step = Finished;
  for (const Schedule::Ring & ring : rings)
  {
    const Box box = Dilate(tile.box, ring.window);
    cursors.push_back({ box,
                        box.start,
                        box.start,
                        box.start,
                        Dot(ring.window.start, m_Schedule.rowStrides) - ring.lead,
                        m_Schedule.FirstColumn(ring),
                        m_Schedule.CountVectors(ring, tile.box.size[0]),
                        linesPerVector });
    cursors.back().FindFollowing();
    step = std::min(step, cursors.back().step);
  }
  const Schedule::Ring & input = rings[InputBuffer];
  const RowReader<T>     reader(source, component, Dilate(tile.box, input.window));
  const RowWriter<T>     writer(tile, component);

  const bool writesInPlace = tile.StridesAs<T>() && tile.box.size[0] >= m_Schedule.lanes;
  for (; cursors.back().step != Finished; step += BandHeight, TurnRings())
  {
    Prefetcher prefetcher;
    double     cycles = 0;
    for (Buffer buffer = 0; buffer < rings.size(); ++buffer)
    {
      Cursor & cursor = cursors[buffer];
      if (cursor.step != step)
      {
        continue;
      }
      const bool isLast = buffer + 1 == rings.size();
      if (buffer == InputBuffer)
      {
        T * const * const                 band = Band(buffer);
        const Coordinate                  column = input.window.start[0] - input.originX;
        const std::array<T *, BandHeight> starts{
          band[0] + column, band[1] + column, band[2] + column, band[3] + column
        };
        reader.Read(cursor.position, cursor.Rows(), starts.data());
        prefetcher.Add(source.view, cursor.following, cursor.box.size[0]);
        prefetcher.Add(tile, cursors.back().following, cursors.back().step == step ? tile.box.size[0] : 0);
      }
      else
      {
        SumBand(buffer, cursor, isLast && writesInPlace ? &tile : nullptr, prefetcher);
      }
      if (isLast && !writesInPlace)
      {
        writer.Write(cursor.position, tile.box.size[0], cursor.Rows(), Band(buffer));
      }
      cycles += static_cast<double>(cursor.Rows()) * rings[buffer].rowCycles;
      MoveOn(cursor, tile.box, rings[buffer].lead);
    }
    prefetcher.FetchRest();
    progress.Spend(cycles);
  }
}

#define FASTFILTERING_INSTANTIATE(T) template class StencilExecutor<T>;
FASTFILTERING_FOR_EACH_LANE_TYPE(FASTFILTERING_INSTANTIATE)
} // namespace itk::fastfiltering
