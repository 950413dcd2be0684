#include "Separable/SeparableExecutor.h"

#include <algorithm>

namespace itk::fastfiltering
{
template <typename T>
SeparableExecutor<T>::SeparableExecutor(const PassOrder & order)
  : m_Order(order)
{
  for (std::size_t number = 0; number < order.passes.size(); ++number)
  {
    const PassOrder::AxisPass & pass = order.passes[number];
    if (pass.axis == 0)
    {
      m_RowPasses.emplace_back(*pass.filter);
      m_RingsBeforeRows = m_Rings.size();
    }
    else
    {
      m_Rings.push_back({ number, WeightsOf<T>(*pass.filter) });
      m_Rings.back().sources.resize(pass.filter->dilation > 1 ? BandHeight * m_Rings.back().weights[0].size()
                                                              : pass.depth);
    }
  }
}

template <typename T>
auto
SeparableExecutor<T>::InPlace(const View & view, Coordinate component, Coordinate width) const -> Store
{
  const std::optional<Index> strides = view.StridesAs<T>();
  return strides && width >= m_Lanes ? Store{ reinterpret_cast<T *>(view.data) + component, view.box.start, *strides }
                                     : Store{};
}

template <typename T>
void
SeparableExecutor<T>::PlaceRings(const Source & source, Coordinate component)
{
  for (RingPass & ring : m_Rings)
  {
    const PassOrder::AxisPass & pass = m_Order.passes[ring.number];
    const Box &                 box = m_Boxes[ring.number];
    ring.outer = box.start - Filled(1);
    ring.store = {};
    if (ring.number == 0 && !source.mask && source.view.box.Encloses(box))
    {
      ring.store = InPlace(source.view, component, box.size[0]);
    }
    if (ring.store.data == nullptr)
    {
      Index size = Filled(1);
      std::copy_n(box.size.begin(), pass.axis, size.begin());
      size[0] = RoundUpToOdd(size[0], m_Lanes);
      size[pass.axis - 1] |= pass.axis > 1 ? 1 : 0; // An odd count spreads the slices over the sets of the cache.
      size[pass.axis] = std::min(pass.depth, box.size[pass.axis]);
      Index strides = DenseStrides(size);
      std::fill(strides.begin() + pass.axis + 1, strides.end(), 0);
      ring.store = { ring.scratch.Hold(Volume(size)), box.start, strides, pass.axis, size[pass.axis] };
    }
  }
}

template <typename T>
void
SeparableExecutor<T>::Run(const Source & source, const View & tile, Coordinate component, ProgressReporter & progress)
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
  m_Progress = &progress;
  Produce(m_Rings.size(), tile.box, InPlace(tile, component, tile.box.size[0]));
}

template <typename T>
auto
SeparableExecutor<T>::RowsOf(const Band & band, const Store & store) -> Rows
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
SeparableExecutor<T>::Deliver(std::size_t   rings,
                              const Band &  band,
                              bool          fromImage,
                              const Store & store,
                              const Rows &  rows,
                              const TMake & make)
{
  // Scratch has room for whole vectors. An image has not, so there the last vector overlaps the one before.
  const std::size_t first = rings == 0 ? 0 : m_Rings[rings - 1].number + 1;
  const std::size_t passes = rings == m_RingsBeforeRows ? m_RowPasses.size() : 0;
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
      m_Progress->Spend(static_cast<double>(band.rows) * m_RowCycles[first + i - 1]);
    }
  }
  if (!store.data)
  {
    m_Writer->Write(band.position, m_Boxes.back().size[0], band.rows, rows.data(), band.axis);
  }
}

template <typename T>
void
SeparableExecutor<T>::Produce(std::size_t rings, const Box & box, const Store & store)
{
  const unsigned axis = rings == 0 ? 1 : m_Order.passes[m_Rings[rings - 1].number].axis;
  ForEachPosition(box, axis + 1, [&](Index position) {
    for (; position[axis] < box.End(axis); position[axis] += BandHeight)
    {
      const Band band{ position, axis, std::min(BandHeight, box.End(axis) - position[axis]) };
      if (rings > 0)
      {
        Refill(rings - 1, band);
        SumBand(rings - 1, box, band, store);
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
SeparableExecutor<T>::Refill(std::size_t ring, const Band & band)
{
  RingPass &                  self = m_Rings[ring];
  const PassOrder::AxisPass & pass = m_Order.passes[self.number];
  const Coordinate            n = band.position[band.axis];
  Interval                    lacking = pass.domain.Clamp(pass.filter->InputRegion({ n, n + band.rows - 1 }));
  Box                         slices = m_Boxes[self.number];
  bool                        sameOuter = self.outer[0] == slices.start[0];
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
    Produce(ring, slices.With(band.axis, lacking), self.store);
  }
}

template <typename T>
RowSumJob<T>
SeparableExecutor<T>::MakeJob(RingPass & ring, const Band & band) const
{
  const PassOrder::AxisPass & pass = m_Order.passes[ring.number];
  const AxisFilter &          filter = *pass.filter;
  const Store &               store = ring.store;
  const Coordinate            n = band.position[band.axis];
  const Coordinate            stride = store.strides[band.axis];
  const Coordinate            depth = store.depth > 0 ? store.depth : std::numeric_limits<Coordinate>::max();

  Coordinate       next = filter.Window(n).first;
  const Coordinate turn = (pass.domain.Clamp(next) - store.start[band.axis]) % depth;
  const Coordinate firstSlice = pass.domain.Clamp(next) - turn; // at the ring's start
  const T *        first = store.data;
  if (store.depth == 0)
  {
    first = store.At(band.position) + (firstSlice - n) * stride + (m_Boxes.front().start[0] - store.start[0]);
  }

  RowSumJob<T> job{ ring.sources.data(), 0, 0, band.rows, {} };
  Coordinate   count = 0;
  for (Coordinate row = 0; row < band.rows; ++row)
  {
    const Interval window = filter.Window(n + row);
    next = filter.dilation > 1 ? window.first : std::max(next, window.first); // Dilated windows share no slice.
    for (; next <= window.last; next += filter.dilation)
    {
      const Coordinate slice = pass.domain.Clamp(next) - firstSlice;
      ring.sources[count++] = first + (slice < depth ? slice : slice - depth) * stride;
    }
    const std::vector<T> & weights = ring.weights[filter.PhaseOf(n + row)];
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
SeparableExecutor<T>::SumBand(std::size_t ring, const Box & box, Band band, const Store & store)
{
  RingPass &   self = m_Rings[ring];
  RowSumJob<T> job = MakeJob(self, band);
  if (store.data && store.depth == 0 && (ring + 1 != m_RingsBeforeRows || m_RowPasses.empty()))
  {
    job.resultsAhead = (band.axis == 1 ? BandHeight : 2) * store.strides[1];
  }
  const auto weightedSum = [&](const Rows & rows, Coordinate width) {
    for (Coordinate row = 0; row < band.rows; ++row)
    {
      job.sums[row].result = rows[row];
    }
    job.width = width;
    m_Functions.weightedSum(job);
  };
  const double cycles = static_cast<double>(band.rows) * m_RowCycles[self.number];
  if (band.axis == 1)
  {
    Deliver(ring + 1, band, self.store.depth == 0, store, RowsOf(band, store), weightedSum);
    m_Progress->Spend(cycles);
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
      Deliver(ring + 1, band, self.store.depth == 0, store, rows, weightedSum);
      for (Coordinate row = 0; row < band.rows; ++row)
      {
        rows[row] += store.strides[1];
      }
    }
    m_Progress->Spend(cycles * static_cast<double>(slice.size[1]));
  });
}

template class SeparableExecutor<float>;
template class SeparableExecutor<double>;
} // namespace itk::fastfiltering
