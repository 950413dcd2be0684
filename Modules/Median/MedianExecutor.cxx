#include "Median/MedianExecutor.h"
#include "Engine/Rows.h"
#include "Median/MedianOfNine.h"

namespace itk::fastfiltering
{
template <typename K>
MedianExecutor<K>::MedianExecutor(const MedianPlan & plan)
  : m_Plan(plan)
  , m_Histogram(plan.rank)
  , m_Columns(plan.members.window.size, plan.rank)
{
  if (plan.network)
  {
    m_Network.emplace(*plan.network);
  }
}

template <typename K>
void
MedianExecutor<K>::Run(const Source & source, const View & tile, Coordinate component, ProgressReporter & progress)
{
  const double sampleCycles = progress.totalCycles / Samples(tile.box);
  WithSampleType(m_Plan.type, [&](auto zero) {
    using T = decltype(zero);
    if constexpr (IsLane<T> && std::is_same_v<KeyOf<T>, K>)
    {
      for (const Box & part : FillUnbuffered<T>(source, tile))
      {
        FillFromBrick<T>(source, tile.Cropped(part), component, progress, sampleCycles);
      }
    }
  });
}

template <typename K>
template <typename T>
Boxes
MedianExecutor<K>::FillUnbuffered(const Source & source, const View & tile) const
{
  const Box                  inner = Intersect(tile.box, Erode(source.domain, m_Plan.members.window));
  const std::optional<Index> from = source.view.StridesAs<T>();
  const std::optional<Index> to = tile.StridesAs<T>();
  if (!m_Plan.network || !m_Plan.network->IsMedianOfNine() || !from || !to || Volume(inner.size) == 0 ||
      inner.size[0] < Lanes(sizeof(T)))
  {
    return { tile.box };
  }
  std::array<Coordinate, 9> offsets{};
  std::size_t               next = 0;
  m_Plan.members.ForEachTap([&](const Index & offset, double) { offsets[next++] = Dot(offset, *from); });
  const MedianOfNine<T> fillRow = MedianOfNineFor<T>();
  bool                  isRight = true;
  ForEachPosition(inner, 2, [&](const Index & plane) {
    const auto * const pixels = reinterpret_cast<const T *>(source.view.At(plane));
    auto * const       results = reinterpret_cast<T *>(tile.At(plane));
    for (Coordinate row = 0; row < inner.size[1] && isRight; ++row)
    {
      isRight = fillRow(pixels + row * (*from)[1], offsets, inner.size[0], results + row * (*to)[1]);
    }
  });
  return isRight ? Subtract(tile.box, inner) : Boxes{ tile.box };
}

template <typename K>
template <typename T>
void
MedianExecutor<K>::FillFromBrick(const Source &     source,
                                 const View &       tile,
                                 Coordinate         component,
                                 ProgressReporter & progress,
                                 double             sampleCycles)
{
  const Box box = Dilate(tile.box, m_Plan.members.window);
  PlaceBrick(tile.box.size);
  ReadBox(source, component, box, reinterpret_cast<T *>(m_Brick.keys), m_Brick.strides);
  m_Brick.hasNaNs = m_Keys.toKeys(m_Brick.keys, m_Brick.count, m_Traits);

  const RowWriter<T>     writer(tile, component);
  const Coordinate       width = tile.box.size[0];
  std::vector<const T *> starts;
  Select(progress.workers, [&](const Index & first, Coordinate rows, K * results) {
    m_Keys.toSamples(results, (rows - 1) * box.size[0] + width, m_Traits);
    starts.resize(rows);
    for (Coordinate row = 0; row < rows; ++row)
    {
      starts[row] = reinterpret_cast<const T *>(results + row * box.size[0]);
    }
    writer.Write(tile.box.start + first, width, rows, starts.data());
    progress.Spend(sampleCycles * static_cast<double>(rows * width));
  });
}

template <typename K>
void
MedianExecutor<K>::PlaceBrick(const Index & tileSize)
{
  if (tileSize == m_Brick.tileSize)
  {
    return;
  }
  const Box & window = m_Plan.members.window;
  const Index size = Dilate({ {}, tileSize }, window).size;
  m_Brick = { m_Memory.Hold(Volume(size)), Volume(size), DenseStrides(size), tileSize, {} };
  m_Plan.members.ForEachTap(
    [&](const Index & offset, double) { m_Brick.offsets.push_back(Dot(offset - window.start, m_Brick.strides)); });
}

template <typename K>
void
MedianExecutor<K>::Select(Workers & workers, const RowSink<K> & sink)
{
  const auto values = m_Plan.counter ? m_Keys.twoValues(m_Brick.keys, m_Brick.count) : std::nullopt;
  if (values && (!m_Brick.hasNaNs || values->low == values->high))
  {
    return Count(*values, workers, sink);
  }
  if constexpr (sizeof(K) == 1)
  {
    if (m_Plan.method == MedianMethod::ValueHistogram)
    {
      return m_Columns.Run(m_Brick, sink);
    }
  }
  m_Network ? m_Network->Run(m_Brick, sink) : m_Histogram.Run(m_Brick, sink);
}

template <typename K>
void
MedianExecutor<K>::Count(KeyPair<K> values, Workers & workers, const RowSink<K> & sink)
{
  const Box  tile{ {}, m_Brick.tileSize };
  const Box  box = Dilate(tile, m_Plan.members.window);
  const View counts = View::Dense(m_Counts.Hold(Volume(tile.size)), SampleType::Int32, 1, tile);
  if (values.low != values.high)
  {
    K * const keys = m_Brick.keys;
    std::transform(keys, keys + m_Brick.count, keys, [values](K key) { return key == values.low ? 1 : 0; });
    PartOfJob unreported(workers, 0);
    m_Plan.counter->Run({ { View::Dense(keys, SampleTypeOf<K>, 1, box), box, {} } }, { counts }, unreported);
  }
  const auto   place = static_cast<std::int32_t>(PlaceOfRank(m_Plan.rank, m_Brick.offsets.size()));
  K * const    results = m_Results.Hold(m_Brick.strides[2]);
  const auto * lows = reinterpret_cast<const std::int32_t *>(counts.data);
  ForEachPosition(tile, 2, [&](const Index & plane) {
    for (Coordinate row = 0; row < tile.size[1]; ++row, lows += tile.size[0])
    {
      std::transform(lows, lows + tile.size[0], results + row * box.size[0], [values, place](std::int32_t count) {
        return count > place ? values.low : values.high;
      });
    }
    sink(plane, tile.size[1], results);
  });
}

#define FASTFILTERING_INSTANTIATE(K) template class MedianExecutor<K>;
FASTFILTERING_FOR_EACH_KEY_TYPE(FASTFILTERING_INSTANTIATE)
} // namespace itk::fastfiltering
