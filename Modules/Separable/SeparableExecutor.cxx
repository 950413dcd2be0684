#include "Separable/SeparableExecutor.h"

#include <algorithm>

namespace itk::fastfiltering
{
template <typename T>
PassSweep<T>::PassSweep(const PassOrder & order)
  : m_Order(order)
{
  for (std::size_t number = 0; number < order.passes.size(); ++number)
  {
    const PassOrder::Pass & pass = order.passes[number];
    if (pass.axis == 0)
    {
      m_RowPasses.emplace_back(*pass.filter);
      m_StagesBeforeRows = m_Stages.size();
    }
    else
    {
      m_Stages.push_back({ number, WeightsOf<T>(*pass.filter) });
      m_Stages.back().sources.resize(pass.filter->dilation > 1 ? BandHeight * m_Stages.back().weights[0].size()
                                                               : pass.depth);
    }
  }
}

template <typename T>
auto
PassSweep<T>::InPlace(const View & view, Coordinate component, Coordinate width) const -> Store
{
  const std::optional<Index> strides = view.StridesAs<T>();
  return strides && width >= m_Lanes ? Store{ reinterpret_cast<T *>(view.data) + component, view.box.start, *strides }
                                     : Store{};
}

template <typename T>
void
PassSweep<T>::PlaceRings(const Source & source, Coordinate component)
{
  for (Stage & stage : m_Stages)
  {
    const PassOrder::Pass & pass = m_Order.passes[stage.number];
    const Box &             box = m_Boxes[stage.number];
    stage.outer = box.start - Filled(1);
    stage.store = {};
    if (stage.number == 0 && !source.mask && source.view.box.Encloses(box))
    {
      stage.store = InPlace(source.view, component, box.size[0]);
    }
    if (stage.store.data == nullptr)
    {
      Index size = Filled(1);
      std::copy_n(box.size.begin(), pass.axis, size.begin());
      size[0] = RoundUpToOdd(size[0], m_Lanes);
      size[pass.axis - 1] |= pass.axis > 1 ? 1 : 0; // An odd count spreads the slices over the sets of the cache.
      size[pass.axis] = std::min(pass.depth, box.size[pass.axis]);
      Index strides = DenseStrides(size);
      std::fill(strides.begin() + pass.axis + 1, strides.end(), 0);
      stage.store = { stage.scratch.Hold(Volume(size)), box.start, strides, pass.axis, size[pass.axis] };
    }
  }
}

template <typename T>
void
PassSweep<T>::Run(const Source & source, const View & tile, Coordinate component, Meter & meter)
{
  m_Boxes = m_Order.Boxes(tile.box);
  m_RowCycles.clear();
  auto rowPass = m_RowPasses.begin();
  for (std::size_t number = 0; number < m_Order.passes.size(); ++number)
  {
    const Box & made = m_Boxes[number + 1];
    m_RowCycles.push_back(
      PassOrder::PassCycles(m_Order.passes[number], 1, static_cast<double>(CeilDivide(made.size[0], m_Lanes))));
    if (m_Order.passes[number].axis == 0)
    {
      (rowPass++)->Place(made.Along(0), m_Boxes[number].Along(0));
    }
  }
  m_WholeWidths.clear();
  for (const Box & box : m_Boxes)
  {
    m_WholeWidths.push_back(RoundUp(box.size[0], m_Lanes));
  }
  PlaceRings(source, component);
  m_Lines.Hold(BandHeight * m_WholeWidths.back());
  m_Reader.emplace(source, component, m_Boxes.front());
  m_Writer.emplace(tile, component);
  m_Meter = &meter;
  Produce(m_Stages.size(), tile.box, InPlace(tile, component, tile.box.size[0]));
}

template <typename T>
auto
PassSweep<T>::RowsOf(const Band & band, const Store & store) -> Rows
{
  const Coordinate stride = store.data ? store.strides[band.axis] : m_WholeWidths.back();
  const Coordinate untilTurn = band.axis == store.axis
                                 ? store.depth - (band.position[band.axis] - store.start[band.axis]) % store.depth
                                 : BandHeight;
  T * const        first = store.data ? store.At(band.position) : m_Lines.Data();
  Rows             rows{};
  for (Coordinate row = 0; row < band.rows; ++row)
  {
    rows[row] = first + (row < untilTurn ? row : row - store.depth) * stride;
  }
  return rows;
}

template <typename T>
template <typename TMake>
void
PassSweep<T>::Deliver(std::size_t   stages,
                      const Band &  band,
                      bool          fromImage,
                      const Store & store,
                      const Rows &  rows,
                      const TMake & make)
{
  // Scratch has room for whole vectors. An image has not, so there the last vector overlaps the one before.
  const std::size_t first = stages == 0 ? 0 : m_Stages[stages - 1].number + 1;
  const std::size_t passes = stages == m_StagesBeforeRows ? m_RowPasses.size() : 0;
  for (std::size_t i = 0; i <= passes; ++i)
  {
    const bool       exact = (i == 0 && fromImage) || (i == passes && store.data && store.depth == 0);
    const Coordinate width = exact ? m_Boxes[first + i].size[0] : m_WholeWidths[first + i];
    const Rows &     results = i < passes ? m_RowPasses[i].Lines() : rows;
    if (i == 0)
    {
      make(results, width);
    }
    else
    {
      m_RowPasses[i - 1].Run(band.rows, results.data(), width);
      m_Meter->Spend(static_cast<double>(band.rows) * m_RowCycles[first + i - 1]);
    }
  }
  if (!store.data)
  {
    m_Writer->Write(band.position, m_Boxes.back().size[0], band.rows, rows.data(), band.axis);
  }
}

template <typename T>
void
PassSweep<T>::Produce(std::size_t stages, const Box & box, const Store & store)
{
  const unsigned axis = stages == 0 ? 1 : m_Order.passes[m_Stages[stages - 1].number].axis;
  ForEachPosition(box, axis + 1, [&](Index position) {
    for (; position[axis] < box.End(axis); position[axis] += BandHeight)
    {
      const Band band{ position, axis, std::min(BandHeight, box.End(axis) - position[axis]) };
      if (stages > 0)
      {
        Refill(stages - 1, band);
        BlendBand(stages - 1, box, band, store);
        continue;
      }
      Deliver(0, band, true, store, RowsOf(band, store), [&](const Rows & rows, Coordinate) {
        m_Reader->Read(position, band.rows, rows.data());
      });
    }
  });
}

template <typename T>
void
PassSweep<T>::Refill(std::size_t stage, const Band & band)
{
  Stage &                 self = m_Stages[stage];
  const PassOrder::Pass & pass = m_Order.passes[self.number];
  const Coordinate        n = band.position[band.axis];
  Interval                lacking = pass.domain.Clamp(pass.filter->Needs({ n, n + band.rows - 1 }));
  Box                     slices = m_Boxes[self.number];
  bool                    sameOuter = self.outer[0] == slices.start[0];
  for (unsigned axis = band.axis + 1; axis < MaximumDimension; ++axis)
  {
    sameOuter = sameOuter && self.outer[axis] == band.position[axis];
    slices.start[axis] = band.position[axis];
    slices.size[axis] = 1;
  }
  lacking.first = sameOuter ? std::max(lacking.first, self.next) : lacking.first;
  self.outer = slices.start;
  self.next = lacking.last + 1;
  if (self.store.depth > 0 && lacking.Size() > 0)
  {
    Produce(stage, slices.With(band.axis, lacking), self.store);
  }
}

template <typename T>
BlendJob<T>
PassSweep<T>::MakeJob(Stage & stage, const Band & band) const
{
  const PassOrder::Pass & pass = m_Order.passes[stage.number];
  const AxisFilter &      filter = *pass.filter;
  const Store &           store = stage.store;
  const Coordinate        n = band.position[band.axis];
  const Coordinate        stride = store.strides[band.axis];
  const Coordinate        depth = store.depth > 0 ? store.depth : std::numeric_limits<Coordinate>::max();

  Coordinate       next = filter.Window(n).first;
  const Coordinate turn = (pass.domain.Clamp(next) - store.start[band.axis]) % depth;
  const Coordinate firstSlice = pass.domain.Clamp(next) - turn; // at the ring's start
  const T *        first = store.data;
  if (store.depth == 0)
  {
    first = store.At(band.position) + (firstSlice - n) * stride + (m_Boxes.front().start[0] - store.start[0]);
  }

  BlendJob<T> job{ stage.sources.data(), 0, 0, band.rows, {} };
  Coordinate  count = 0;
  for (Coordinate row = 0; row < band.rows; ++row)
  {
    const Interval window = filter.Window(n + row);
    next = filter.dilation > 1 ? window.first : std::max(next, window.first); // Dilated windows share no slice.
    for (; next <= window.last; next += filter.dilation)
    {
      const Coordinate slice = pass.domain.Clamp(next) - firstSlice;
      stage.sources[count++] = first + (slice < depth ? slice : slice - depth) * stride;
    }
    const std::vector<T> & weights = stage.weights[filter.PhaseOf(n + row)];
    job.sums[row] = { count - static_cast<Coordinate>(weights.size()), count, weights.data(), nullptr };
  }
  if (store.depth == 0 && band.axis == 1 && filter.dilation == 1)
  {
    job.freshSources = std::min(count, CeilDivide(BandHeight * filter.step, filter.Period()));
    job.sourcesAhead = job.freshSources * stride;
  }
  return job;
}

template <typename T>
void
PassSweep<T>::BlendBand(std::size_t stage, const Box & box, Band band, const Store & store)
{
  Stage &     self = m_Stages[stage];
  BlendJob<T> job = MakeJob(self, band);
  if (store.data && store.depth == 0 && (stage + 1 != m_StagesBeforeRows || m_RowPasses.empty()))
  {
    job.resultsAhead = (band.axis == 1 ? BandHeight : 2) * store.strides[1];
  }
  const auto blend = [&](const Rows & rows, Coordinate width) {
    for (Coordinate row = 0; row < band.rows; ++row)
    {
      job.sums[row].result = rows[row];
    }
    job.width = width;
    m_Functions.blend(job);
  };
  const double cycles = static_cast<double>(band.rows) * m_RowCycles[self.number];
  if (band.axis == 1)
  {
    Deliver(stage + 1, band, self.store.depth == 0, store, RowsOf(band, store), blend);
    m_Meter->Spend(cycles);
    return;
  }
  Box slice{ band.position };
  std::copy_n(box.size.begin(), band.axis, slice.size.begin());
  ForEachPosition(slice, 2, [&](const Index & position) {
    band.position = position;
    job.offset = Dot(position - slice.start, self.store.strides);
    Rows rows = RowsOf(band, store);
    for (; band.position[1] < slice.End(1); ++band.position[1], job.offset += self.store.strides[1])
    {
      Deliver(stage + 1, band, self.store.depth == 0, store, rows, blend);
      for (Coordinate row = 0; row < band.rows; ++row)
      {
        rows[row] += store.strides[1];
      }
    }
    m_Meter->Spend(cycles * static_cast<double>(slice.size[1]));
  });
}

template class PassSweep<float>;
template class PassSweep<double>;
} // namespace itk::fastfiltering
