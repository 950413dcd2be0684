#include "Separable/SeparableExecutor.h"

namespace itk::fastfiltering
{
namespace
{
/** A pass that reads more long rows than this for a band sums them from the image, in rounds. */
constexpr Coordinate LongestRing = 100;

/** So many slices are listed beyond those that a band reads. */
constexpr Coordinate ListedSlices = 1024;

/** Rows that share a page of memory are fetched ahead as one stream. Of longer ones, the processor follows only few. */
bool
HasLongRows(const View & view)
{
  return view.strides[1] > 2048;
}
} // namespace

template <typename T>
SeparableExecutor<T>::SeparableExecutor(const PassOrder & order)
  : m_Order(order)
  , m_States(order.passes.size() + 1)
{
  for (std::size_t pass = 0; pass < order.passes.size(); ++pass)
  {
    PassState & state = m_States[pass];
    for (const PassOrder::Node & node : order.passes[pass].nodes)
    {
      IsAlongRows(pass) ? state.rowPasses.push_back(RowPass<T>(node.filter))
                        : state.weights.push_back(WeightsOf<T>(node.filter));
      state.sources.resize(std::max(state.sources.size(),
                                    node.filter.dilation > 1 ? BandHeight * node.filter.phases[0].weights.size() : 0));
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
bool
SeparableExecutor<T>::PrefersRing() const
{
  const PassOrder::AxisPass & first = m_Order.passes[0];
  const View &                view = m_Source->view;
  constexpr Coordinate        conflictingStride = 2048; // Such rows all fall into two sets of the first cache.
  return first.axis == 1 && first.depth <= LongestRing &&
         ((first.nodes[0].filter.Reduces() && HasLongRows(view)) || view.strides[1] % conflictingStride == 0) &&
         MissRate(Samples(view.box) * sizeof(T) / 4, 2) == 1;
}

template <typename T>
void
SeparableExecutor<T>::PlaceRings(std::size_t pass, Coordinate component)
{
  const unsigned    axis = m_Order.passes[pass].axis;
  const std::size_t parents = m_Order.passes[pass].parents;
  const Box &       box = m_Inputs[pass].box;
  PassState &       state = m_States[pass];
  state.outer = box.start - Filled(1);

  // In the image, a slice beyond the border is just a pointer to the slice that has its values.
  Box needed = box;
  for (unsigned other = axis; other < MaximumDimension && Repeats(m_Order.border); ++other)
  {
    needed = needed.With(other, PixelsRead(box.Along(other), m_Source->domain.Along(other), m_Order.border));
  }
  const bool isHeld = pass == 0 && !m_Source->mask && m_Source->view.box.Encloses(needed) && !PrefersRing();
  state.stores.assign(parents, isHeld ? InPlace(m_Source->view, component, box.size[0]) : Store{});
  if (state.stores[0].data)
  {
    m_Inputs[pass].domain = m_Source->domain.Along(axis);
    return;
  }
  Index size = Filled(1);
  std::copy_n(box.size.begin(), axis, size.begin());
  size[0] = RoundUpToOdd(size[0], m_Lanes);
  size[axis - 1] |= axis > 1 ? 1 : 0; // An odd count spreads the slices over the sets of the cache.
  size[axis] = m_Inputs[pass].depth;
  Index strides = DenseStrides(size);
  std::fill(strides.begin() + axis + 1, strides.end(), 0);
  T * data = state.scratch.Hold(Volume(size) * parents);
  for (Store & store : state.stores)
  {
    store = { data, box.start, strides, axis, size[axis] };
    data += Volume(size);
  }
}

template <typename T>
void
SeparableExecutor<T>::Run(const Source &     source,
                          const Targets &    tiles,
                          Coordinate         component,
                          ProgressReporter & progress)
{
  m_Source = &source;
  m_Progress = &progress;
  m_Inputs = m_Order.Inputs(tiles[0].box, source.domain);
  for (std::size_t pass = 0; pass < m_Order.passes.size(); ++pass)
  {
    const PassOrder::AxisPass & own = m_Order.passes[pass];
    const Box &                 made = m_Inputs[pass + 1].box;
    m_States[pass].wholeWidth = RoundUp(m_Inputs[pass].box.size[0], m_Lanes);
    m_States[pass].rowCycles =
      PassOrder::RowCycles(own.nodes[0].filter, own.axis, static_cast<double>(CeilDivide(made.size[0], m_Lanes)));
    for (RowPass<T> & rowPass : m_States[pass].rowPasses)
    {
      rowPass.Place(made.Along(0), m_Inputs[pass].box.Along(0), m_Inputs[pass].domain, m_Order.border);
    }
    IsAlongRows(pass) ? void() : PlaceRings(pass, component);
  }
  PassState & last = m_States.back();
  last.wholeWidth = RoundUp(tiles[0].box.size[0], m_Lanes);
  last.stores.clear();
  m_Writers.clear();
  for (const View & tile : tiles)
  {
    last.stores.push_back(InPlace(tile, component, tile.box.size[0]));
    m_Writers.emplace_back(tile, component);
  }
  m_Lines.Hold(BandHeight * last.wholeWidth);
  m_Reader.emplace(source, component, m_Inputs.front().box);
  Produce(m_Order.passes.size(), tiles[0].box);
}

template <typename T>
auto
SeparableExecutor<T>::RowsOf(const Band & band, const Store & store) -> Rows
{
  const Coordinate stride = store.data ? store.strides[band.axis] : m_States.back().wholeWidth;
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
SeparableExecutor<T>::Deliver(std::size_t   pass,
                              std::size_t   parent,
                              const Band &  band,
                              bool          fromImage,
                              const TMake & make)
{
  // Scratch has room for whole vectors. An image has not, so there the last vector overlaps the one before.
  const PassState & state = m_States[pass];
  const Coordinate  width = m_Inputs[pass].box.size[0];
  if (IsAlongRows(pass))
  {
    const auto & nodes = m_Order.passes[pass].nodes;
    const auto   eldest =
      std::find_if(nodes.begin(), nodes.end(), [=](const auto & node) { return node.parent == parent; }) -
      nodes.begin();
    make(state.rowPasses[eldest].Lines(), fromImage ? width : state.wholeWidth);
    FilterRows(pass, eldest, band);
    return;
  }
  const Store & store = state.stores[parent];
  const Rows    rows = RowsOf(band, store);
  make(rows, fromImage || (store.data && store.depth == 0) ? width : state.wholeWidth);
  store.data ? void() : m_Writers[parent].Write(band.position, width, band.rows, rows.data(), band.axis);
}

template <typename T>
void
SeparableExecutor<T>::FilterRows(std::size_t pass, std::size_t eldest, const Band & band)
{
  const auto & nodes = m_Order.passes[pass].nodes;
  PassState &  state = m_States[pass];
  for (std::size_t node = nodes.size(); node-- > eldest;)
  {
    if (nodes[node].parent != nodes[eldest].parent)
    {
      continue;
    }
    RowPass<T> & rowPass = state.rowPasses[node];
    for (Coordinate row = 0; row < band.rows && node != eldest; ++row)
    {
      std::copy_n(state.rowPasses[eldest].Lines()[row], m_Inputs[pass].box.size[0], rowPass.Lines()[row]);
    }
    Deliver(pass + 1, node, band, false, [&](const Rows & rows, Coordinate width) {
      rowPass.Run(band.rows, rows.data(), width);
    });
    m_Progress->Spend(static_cast<double>(band.rows) * state.rowCycles);
  }
}

template <typename T>
void
SeparableExecutor<T>::Produce(std::size_t pass, const Box & box)
{
  while (pass > 0 && IsAlongRows(pass - 1)) // Those run as the rows are delivered.
  {
    --pass;
  }
  const unsigned axis = pass == 0 ? 1 : m_Order.passes[pass - 1].axis;
  ForEachPosition(box, axis + 1, [&](Index position) {
    for (; position[axis] < box.End(axis); position[axis] += BandHeight)
    {
      const Band band{ position, axis, std::min(BandHeight, box.End(axis) - position[axis]) };
      if (pass == 0)
      {
        Deliver(
          0, 0, band, true, [&](const Rows & rows, Coordinate) { m_Reader->Read(position, band.rows, rows.data()); });
        continue;
      }
      Refill(pass - 1, band);
      for (std::size_t node = 0; node < m_Order.passes[pass - 1].nodes.size(); ++node)
      {
        SumBand(pass - 1, node, box, band);
      }
    }
  });
}

template <typename T>
void
SeparableExecutor<T>::Refill(std::size_t pass, const Band & band)
{
  PassState & state = m_States[pass];
  if (state.stores[0].depth == 0)
  {
    return;
  }
  const Coordinate n = band.position[band.axis];
  Interval         lacking =
    PixelsRead(m_Order.passes[pass].InputRegion({ n, n + band.rows - 1 }), m_Inputs[pass].domain, m_Order.border);
  Box  slices = m_Inputs[pass].box;
  bool sameOuter = state.outer[0] == slices.start[0];
  for (unsigned axis = band.axis + 1; axis < MaximumDimension; ++axis)
  {
    sameOuter = sameOuter && state.outer[axis] == band.position[axis];
    slices.start[axis] = band.position[axis];
    slices.size[axis] = 1;
  }
  state.outer = slices.start;
  state.next = sameOuter ? state.next : slices.start[band.axis];
  // Slices that no window has needed so far are skipped, unless a reflection may come back for them.
  lacking.first = Repeats(m_Order.border) ? state.next : std::max(lacking.first, state.next);
  if (lacking.Size() > 0)
  {
    state.next = lacking.last + 1;
    Produce(pass, slices.With(band.axis, lacking));
  }
}

template <typename T>
const T * const *
SeparableExecutor<T>::ListSlices(std::size_t pass, Store & store, const Interval & wanted) const
{
  const Interval listed{ store.firstSlice, store.firstSlice + static_cast<Coordinate>(store.slices.size()) - 1 };
  if (!listed.Holds(wanted.first) || !listed.Holds(wanted.last))
  {
    const unsigned   axis = m_Order.passes[pass].axis;
    const Coordinate last = std::min(m_Order.passes[pass].InputRegion(m_Inputs[pass + 1].box.Along(axis)).last,
                                     wanted.last + wanted.Size() + ListedSlices);
    store.firstSlice = wanted.first;
    store.slices.resize(last - wanted.first + 1);
    for (Coordinate n = wanted.first; n <= last; ++n)
    {
      const Coordinate slice = PixelAt(n, m_Inputs[pass].domain, m_Order.border) - store.start[axis];
      store.slices[n - wanted.first] =
        store.data + (store.depth > 0 ? slice % store.depth : slice) * store.strides[axis];
    }
  }
  return store.slices.data() + (wanted.first - store.firstSlice);
}

template <typename T>
RowSumJob<T>
SeparableExecutor<T>::MakeJob(std::size_t pass, std::size_t node, const Band & band)
{
  const auto & [filter, parent] = m_Order.passes[pass].nodes[node];
  PassState &             state = m_States[pass];
  Store &                 store = state.stores[parent];
  const Interval &        domain = m_Inputs[pass].domain;
  const BorderRule        rule = m_Order.border;
  const Coordinate        n = band.position[band.axis];
  const Interval          read = filter.InputRegion({ n, n + band.rows - 1 });
  const T * const * const slices = ListSlices(pass, store, read);

  RowSumJob<T> job{ filter.dilation > 1 ? state.sources.data() : slices, 0, 0, band.rows, {} };
  if (store.depth == 0)
  {
    Index position = band.position;
    position[band.axis] = store.start[band.axis];
    for (unsigned axis = band.axis + 1; axis < MaximumDimension && Repeats(rule); ++axis)
    {
      position[axis] = PixelAt(position[axis], m_Source->domain.Along(axis), rule);
    }
    job.offset = store.At(position) - store.data + m_Inputs.front().box.start[0] - store.start[0];
  }
  Coordinate count = 0;
  for (Coordinate row = 0; row < band.rows; ++row)
  {
    const std::vector<T> & weights = state.weights[node][filter.PhaseOf(n + row)];
    const Coordinate       start = filter.Window(n + row).first;
    Interval               taps{ 0, static_cast<Coordinate>(weights.size()) - 1 };
    if (rule == BorderRule::Zero) // The taps beyond the border are left out.
    {
      taps.first = std::clamp<Coordinate>(CeilDivide(domain.first - start, filter.dilation), 0, taps.last + 1);
      taps.last = std::clamp(FloorDivide(domain.last - start, filter.dilation), taps.first - 1, taps.last);
    }
    if (filter.dilation == 1)
    {
      count = start - read.first + taps.last + 1;
    }
    for (Coordinate tap = taps.first; tap <= taps.last && filter.dilation > 1; ++tap) // These windows share no slice.
    {
      state.sources[count++] = slices[start - read.first + tap * filter.dilation];
    }
    job.sums[row] = { count - taps.Size(), count, weights.data() + taps.first, nullptr };
  }
  if (store.depth == 0 && band.axis == 1 && filter.dilation == 1)
  {
    job.freshSources = std::min(count, CeilDivide(BandHeight * filter.step, filter.Period()));
    job.sourcesAhead = job.freshSources * store.strides[1];
  }
  return job;
}

template <typename T>
void
SeparableExecutor<T>::SumBand(std::size_t pass, std::size_t node, const Box & box, Band band)
{
  const PassState &   state = m_States[pass];
  const Store &       input = state.stores[m_Order.passes[pass].nodes[node].parent];
  const Store * const output = IsAlongRows(pass + 1) ? nullptr : &m_States[pass + 1].stores[node];
  const bool          toImage = output && output->data && output->depth == 0;
  RowSumJob<T>        job = MakeJob(pass, node, band);
  job.resultsAhead = toImage ? (band.axis == 1 ? BandHeight : 2) * output->strides[1] : 0;
  Prefetcher prefetcher;
  if (pass == 0 && band.axis == 1 && input.depth > 0)
  {
    const AxisFilter & filter = m_Order.passes[0].nodes[node].filter;
    const Box &        read = m_Inputs[0].box;
    Index              next = band.position;
    next[0] = read.start[0];
    next[1] = state.next;
    prefetcher.Add(
      m_Source->view, next, node == 0 ? read.size[0] : 0, CeilDivide(BandHeight * filter.step, filter.Period()));
    job.prefetcher = &prefetcher;
    job.linesPerVector = CeilDivide(prefetcher.Lines() * m_Lanes, read.size[0]);
  }
  const auto isEmpty = [](const auto & one) { return one.first == one.end; };
  const bool inRounds = input.depth == 0 && job.sums[band.rows - 1].end > LongestRing && band.axis == 1 &&
                        HasLongRows(m_Source->view) &&
                        std::none_of(job.sums.begin(), job.sums.begin() + band.rows, isEmpty);
  const auto sum = [&](const Rows & rows, Coordinate width) {
    for (Coordinate row = 0; row < band.rows; ++row)
    {
      job.sums[row].result = rows[row];
    }
    job.width = width;
    inRounds ? m_Functions.sumInRounds(job) : m_Functions.weightedSum(job);
  };
  const double cycles = static_cast<double>(band.rows) * state.rowCycles;
  if (band.axis == 1)
  {
    Deliver(pass + 1, node, band, input.depth == 0, sum);
    m_Progress->Spend(cycles);
    return;
  }
  // Beyond the second axis a slice has many rows, and no pass along rows follows.
  const Coordinate offset = job.offset;
  Box              slice{ band.position };
  std::copy_n(box.size.begin(), band.axis, slice.size.begin());
  ForEachPosition(slice, 2, [&](const Index & position) {
    band.position = position;
    job.offset = offset + Dot(position - slice.start, input.strides);
    Rows rows = RowsOf(band, *output);
    for (; band.position[1] < slice.End(1); ++band.position[1], job.offset += input.strides[1])
    {
      sum(rows, input.depth == 0 || toImage ? box.size[0] : m_States[pass + 1].wholeWidth);
      output->data ? void() : m_Writers[node].Write(band.position, box.size[0], band.rows, rows.data(), band.axis);
      std::for_each_n(rows.begin(), band.rows, [&](T *& row) { row += output->strides[1]; });
    }
    m_Progress->Spend(cycles * static_cast<double>(slice.size[1]));
  });
}

template class SeparableExecutor<float>;
template class SeparableExecutor<double>;
} // namespace itk::fastfiltering
