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
    placed.weights.resize(stage.weights.size() + BandHeight); // A band's ramp points past the last weight.
    std::transform(stage.weights.begin(), stage.weights.end(), placed.weights.begin(), [](double weight) {
      return static_cast<T>(weight);
    });
  }
}

template <typename T>
void
StencilExecutor<T>::SumBand(Buffer buffer, T * const * results, Coordinate rows, Coordinate vectors) const
{
  const RingStage & placed = m_Stages[buffer - 1];
  const Coordinate  column = m_Schedule.FirstColumn(m_Schedule.rings[buffer]);
  m_Sums.Run(
    m_Graph.Stages()[buffer - 1],
    { placed.strips.data(), 0, placed.weights.data(), m_Oldest.data(), results, rows, column, vectors, false });
}

template <typename T>
void
StencilExecutor<T>::MoveOn(Cursor & cursor, Coordinate lead) const
{
  cursor.y += BandHeight;
  cursor.step += BandHeight;
  if (cursor.y >= cursor.box.End(1))
  {
    cursor.y = cursor.box.start[1];
    cursor.step = cursor.box.Next(cursor.plane, 2) ? Dot(cursor.plane, m_Schedule.rowStrides) - lead : Finished;
  }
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
  Coordinate step = Finished;
  for (const Schedule::Ring & ring : rings)
  {
    const Box box = Dilate({ {}, tile.box.size }, ring.window);
    cursors.push_back({ box,
                        box.start,
                        box.start[1],
                        Dot(box.start, m_Schedule.rowStrides) - ring.lead,
                        m_Schedule.CountVectors(ring, tile.box.size[0]) });
    step = std::min(step, cursors.back().step);
  }
  const Schedule::Ring & input = rings[InputBuffer];
  const RowReader<T>     reader(source, component, Dilate(tile.box, input.window));
  const RowWriter<T>     writer(tile, component);

  for (; cursors.back().step != Finished; step += BandHeight, TurnRings())
  {
    double cycles = 0;
    for (Buffer buffer = 0; buffer < rings.size(); ++buffer)
    {
      Cursor & cursor = cursors[buffer];
      if (cursor.step != step)
      {
        continue;
      }
      const Coordinate rows = std::min(BandHeight, cursor.box.End(1) - cursor.y);
      T * const *      band = m_Oldest[buffer] + rings[buffer].depth - BandHeight;
      if (buffer == InputBuffer)
      {
        const Coordinate                  column = input.window.start[0] - input.originX;
        const std::array<T *, BandHeight> starts{
          band[0] + column, band[1] + column, band[2] + column, band[3] + column
        };
        reader.Read(cursor.Position(tile.box), rows, starts.data());
      }
      else
      {
        SumBand(buffer, band, rows, cursor.vectors);
      }
      if (&cursor == &cursors.back())
      {
        writer.Write(cursor.Position(tile.box), tile.box.size[0], rows, band);
      }
      cycles += static_cast<double>(rows) * rings[buffer].rowCycles;
      MoveOn(cursor, rings[buffer].lead);
    }
    progress.Spend(cycles);
    if (cursors.front().step == step + BandHeight)
    {
      PrefetchRows(source.view, cursors.front().Position(tile.box), cursors.front().box.size[0], BandHeight);
    }
    if (cursors.back().step == step + BandHeight)
    {
      PrefetchRows(tile, cursors.back().Position(tile.box), tile.box.size[0], BandHeight);
    }
  }
}

#define FASTFILTERING_INSTANTIATE(T) template class StencilExecutor<T>;
FASTFILTERING_FOR_EACH_LANE_TYPE(FASTFILTERING_INSTANTIATE)
} // namespace itk::fastfiltering
