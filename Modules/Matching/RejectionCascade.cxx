#include "Matching/RejectionCascade.h"
#include "Core/Costs.h"

#include <cmath>

namespace itk::fastfiltering
{
namespace
{
template <typename T>
constexpr T Rejected = std::numeric_limits<T>::infinity();

/** The collector's limit, rounded up to a T and clamped to the finite range. */
template <typename T>
T
LimitOf(const MatchCollector & collector)
{
  const auto limit = static_cast<T>(
    std::clamp<double>(collector.Limit(), std::numeric_limits<T>::lowest(), std::numeric_limits<T>::max()));
  return limit < collector.Limit() ? std::nextafter(limit, std::numeric_limits<T>::max()) : limit;
}

template <typename T>
Brick<T>
PlacedBrick(const Box & box)
{
  Brick<T> brick;
  brick.Clear(box);
  return brick;
}

/** The median of a few samples. Subtracting it keeps the window sums from losing precision. */
template <typename T>
T
TypicalValue(const Brick<T> & brick)
{
  std::vector<T> values;
  for (Coordinate i = 0; i < 15; ++i)
  {
    Index position = brick.box.start;
    for (unsigned axis = 0; axis < MaximumDimension; ++axis)
    {
      position[axis] += (i * (1 + 3 * axis) % 15) * brick.box.size[axis] / 15;
    }
    if (std::isfinite(*brick.At(position)))
    {
      values.push_back(*brick.At(position));
    }
  }
  std::sort(values.begin(), values.end());
  return values.empty() ? 0 : values[values.size() / 2];
}
} // namespace

template <typename T>
RejectionCascade<T>::RejectionCascade(const Index &     patternSize,
                                      Metric            metric,
                                      const Index &     tileSize,
                                      const AxisOrder & order,
                                      Convolver         convolver)
  : m_Order(order)
  , m_TileSize(order.Apply(tileSize))
  , m_Image(PlacedBrick<T>(order.Apply(Dilate({ {}, tileSize }, { {}, patternSize }))))
  , m_Pattern(patternSize, metric, m_Image.strides, order)
  , m_Convolver(std::move(convolver))
{}

template <typename T>
void
RejectionCascade<T>::SetPattern(const std::vector<double> & samples)
{
  m_Pattern.Assign(samples);
  m_Convolution = nullptr;
}

template <typename T>
void
RejectionCascade<T>::Load(const Source & source, const Box & windows)
{
  m_Windows = m_Order.Apply(windows);
  m_Image.box = Dilate(m_Windows, m_Pattern.window); // It keeps its strides, which the pattern's offsets depend on.
  m_Image.Read(m_Order.Apply(source), 0);
  m_Count = RoundUp(Dot(m_Image.box.size - Filled(1), m_Image.strides) + 1, m_Lanes);
  m_HasSums = false;
  m_HasOfferedFlat = false;
}

template <typename T>
Index
RejectionCascade<T>::WindowAt(Coordinate offset) const
{
  Index window = m_Windows.start;
  for (unsigned axis = MaximumDimension; axis-- > 0;)
  {
    if (offset >= m_Image.strides[axis])
    {
      window[axis] += offset / m_Image.strides[axis];
      offset %= m_Image.strides[axis];
    }
  }
  return m_Order.Inverse().Apply(window);
}

template <typename T>
void
RejectionCascade<T>::Try(const Index & window, MatchCollector & collector)
{
  ++counts.exact;
  if (const double cost = m_Pattern.Cost(m_Image.At(m_Order.Apply(window))); std::isfinite(cost))
  {
    collector.Offer(cost, window);
  }
}

template <typename T>
double
RejectionCascade<T>::ExactCycles() const
{
  const Index & size = m_Pattern.window.size;
  return cost::ExactWindow +
         static_cast<double>(Volume(size)) / size[0] * cost::ExactVector * (1 + CeilDivide(size[0] * 8, VectorBytes()));
}

template <typename T>
double
RejectionCascade<T>::SummingCycles(const Index & size) const
{
  return cost::WindowSumVector * WindowSums<T>::Depth(size) * static_cast<double>(m_Count) / m_Lanes;
}

template <typename T>
double
RejectionCascade<T>::Prune(const MatchCollector & collector)
{
  const T     limit = LimitOf<T>(collector);
  std::size_t kept = 0;
  for (std::size_t i = 0; i < m_Survivors.runs.size(); ++i)
  {
    if (m_Survivors.least[i] <= limit && kept++ != i)
    {
      m_Survivors.runs[kept - 1] = m_Survivors.runs[i];
      m_Survivors.least[kept - 1] = m_Survivors.least[i];
      std::copy_n(&m_Survivors.bounds[i * m_Lanes], m_Lanes, &m_Survivors.bounds[(kept - 1) * m_Lanes]);
    }
  }
  m_Survivors.runs.resize(kept);
  m_Survivors.least.resize(kept);
  m_Survivors.bounds.resize(kept * m_Lanes);
  return static_cast<double>(m_Functions.count(m_Survivors.bounds, limit));
}

template <typename T>
double
RejectionCascade<T>::TryBestSurvivor(MatchCollector & collector)
{
  // A bound that overflowed is stored as the lowest value, and must not count as the best.
  const auto sortKey = [](T bound) { return bound > std::numeric_limits<T>::lowest() ? bound : Rejected<T>; };
  const auto best = std::min_element(
    m_Survivors.least.begin(), m_Survivors.least.end(), [&](T a, T b) { return sortKey(a) < sortKey(b); });
  if (best != m_Survivors.least.end())
  {
    const Coordinate run = best - m_Survivors.least.begin();
    T * const        bounds = &m_Survivors.bounds[run * m_Lanes];
    const Coordinate lane = std::min_element(bounds, bounds + m_Lanes) - bounds;
    Try(WindowAt(m_Survivors.runs[run].offset + lane), collector);
    bounds[lane] = Rejected<T>;
    *best = *std::min_element(bounds, bounds + m_Lanes);
  }
  return Prune(collector);
}

template <typename T>
void
RejectionCascade<T>::ApplyBound(const CellProjection<T> & projection,
                                const T *                 cells,
                                T                         slack,
                                const MatchCollector &    collector,
                                Workers &                 workers)
{
  const BoundJob<T> job{ m_Pattern.metric,
                         projection,
                         static_cast<T>(Samples(m_Pattern.window)),
                         m_Pattern.square,
                         LimitOf<T>(collector),
                         cells,
                         m_Sums.Data(),
                         m_Squares.Data(),
                         slack };
  const auto        applyBound = m_HasSums ? m_Functions.projectWithResidual : m_Functions.project;
  const auto        batch = std::max<Coordinate>(
    1, 2000000 / (static_cast<Coordinate>(projection.means.size()) * CeilDivide(m_Survivors.runs[0].count, m_Lanes)));
  m_Next.runs.clear();
  m_Next.bounds.clear();
  m_Next.least.clear();
  for (auto first = m_Survivors.runs.begin(); first != m_Survivors.runs.end();)
  {
    const auto end = first + std::min(batch, m_Survivors.runs.end() - first);
    applyBound(job, { first, end }, m_Next);
    workers.Advance(0);
    first = end;
  }
  std::swap(m_Survivors, m_Next);
}

template <typename T>
void
RejectionCascade<T>::SumWindows()
{
  const auto sumInto = [&](const T * samples, Scratch<T> & result) {
    if (m_Summer.Sum(samples, m_Count, m_Image.strides, m_Pattern.window.size, result) == samples)
    {
      std::copy_n(samples, m_Count, result.Hold(m_Count));
    }
  };
  sumInto(m_Centred.Data(), m_Sums);
  m_Functions.square(m_Centred.Data(), m_Count, m_Spare.Hold(m_Count));
  sumInto(m_Spare.Data(), m_Squares);
  m_HasSums = true;
}

template <typename T>
void
RejectionCascade<T>::OfferFlatWindows(MatchCollector & collector)
{
  m_HasOfferedFlat = true;
  T * const lows = m_Cells.Hold(m_Count);
  T * const highs = m_Spare.Hold(m_Count);
  std::copy_n(m_Image.data, m_Count, lows);
  std::copy_n(m_Image.data, m_Count, highs);
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    const Coordinate length = m_Pattern.window.size[axis];
    for (Coordinate covered = 1; covered < length; covered *= 2)
    {
      m_Functions.extendMinMax(lows, highs, std::min(covered, length - covered) * m_Image.strides[axis], m_Count);
    }
  }
  // Min and Max may ignore a NaN, but the window sums have already excluded every window that holds one.
  T *    sums = m_Sums.Data();
  T *    bound = m_Survivors.bounds.data();
  T      value = Rejected<T>;
  double cost = HUGE_VAL;
  for (const WindowRun & run : m_Survivors.runs)
  {
    const double limit = collector.Limit();
    for (Coordinate offset = run.offset; offset < run.offset + m_Lanes; ++offset, ++bound)
    {
      if (*bound < Rejected<T> && lows[offset] == highs[offset])
      {
        cost = lows[offset] == value ? cost : m_Pattern.Cost(m_Image.data + offset);
        value = lows[offset];
        if (std::isfinite(cost) && cost <= limit)
        {
          collector.Offer(cost, WindowAt(offset));
        }
        *bound = Rejected<T>;
        sums[offset] = std::numeric_limits<T>::quiet_NaN();
      }
    }
    m_Survivors.least[&run - m_Survivors.runs.data()] = *std::min_element(bound - m_Lanes, bound);
  }
}

template <typename T>
double
RejectionCascade<T>::ConvolutionCycles()
{
  if (!m_Convolver || !std::isfinite(m_Pattern.square))
  {
    return HUGE_VAL;
  }
  if (!m_Convolution)
  {
    m_Convolution = m_Convolver(m_Pattern.Centred(), { SampleTypeOf<T>, SampleTypeOf<T>, m_TileSize });
  }
  return m_Convolution->CyclesPerSample(m_TileSize) * Samples(m_Windows);
}

template <typename T>
void
RejectionCascade<T>::Convolve(const MatchCollector & collector, Workers & workers)
{
  // Windows with a NaN are excluded already, so it is replaced by 0. It would only slow an FFT.
  T * const samples = m_Spare.Hold(m_Count);
  T         peak = 0;
  std::transform(
    m_Centred.Data(), m_Centred.Data() + m_Count, samples, [](T value) { return std::isnan(value) ? 0 : value; });
  ForEachPosition(m_Image.box, 1, [&](const Index & position) {
    const T * const row = samples + (m_Image.At(position) - m_Image.data);
    std::for_each(row, row + m_Image.box.size[0], [&](T value) { peak = std::max(peak, std::abs(value)); });
  });
  View image = m_Image.AsView();
  View products = image;
  image.data = reinterpret_cast<std::byte *>(samples);
  products.data = reinterpret_cast<std::byte *>(m_Cells.Hold(m_Count));
  OneWorker worker(workers, 0);
  m_Convolution->Run({ { image, image.box, {} } }, { products.Cropped(m_Windows) }, worker);

  const double            accuracy = std::is_same_v<T, float> ? 1e-5 : 1e-12;
  const CellProjection<T> whole{ { 0 }, { 1 }, 1, 0, 0, 0, m_Pattern.Projected(0).rounding };
  ApplyBound(whole, m_Cells.Data(), static_cast<T>(accuracy * m_Pattern.Centred().Norm() * peak), collector, workers);
  counts.convolved += Volume(m_Windows.size);
}

template <typename T>
void
RejectionCascade<T>::Refine(double left, MatchCollector & collector, Workers & workers)
{
  const std::vector<Index> & cellSizes = m_Pattern.CellSizes();
  const double               area = Samples(m_Pattern.window);
  const double               summing = 2 * SummingCycles(m_Pattern.window.size);
  for (auto grid = static_cast<std::size_t>(m_HasSums); left > 0; ++grid)
  {
    const auto & bounds = m_Survivors.bounds;
    const auto   runs = static_cast<double>(m_Survivors.runs.size());
    const double exact = left * ExactCycles();
    if (m_HasSums && !m_HasOfferedFlat && exact > 2 * summing &&
        (grid >= cellSizes.size() ||
         static_cast<double>(m_Functions.count(bounds, std::numeric_limits<T>::lowest())) * area > 8 * summing))
    {
      OfferFlatWindows(collector);
      left = Prune(collector);
      --grid;
      continue;
    }
    if (grid >= cellSizes.size())
    {
      return;
    }
    const double ahead = m_HasSums ? 0 : summing;
    const double pixels = runs * (area + cost::SurvivorRun);
    const double whole = pixels > summing ? std::min(pixels, ConvolutionCycles()) : pixels;
    const double cells = SummingCycles(cellSizes[grid]) +
                         runs * (cost::SurvivorRun + 2 * area / static_cast<double>(Volume(cellSizes[grid])));
    const bool   last = grid + 1 == cellSizes.size() || cells > 0.4 * whole;
    if (exact < ahead + (last ? whole : 2 * cells))
    {
      return;
    }
    if (!m_HasSums)
    {
      SumWindows();
    }
    grid = last ? cellSizes.size() - 1 : grid;
    if (last && whole < pixels)
    {
      Convolve(collector, workers);
    }
    else
    {
      ApplyBound(m_Pattern.Projected(grid),
                 m_Summer.Sum(m_Centred.Data(), m_Count, m_Image.strides, cellSizes[grid], m_Cells),
                 0,
                 collector,
                 workers);
    }
    left = TryBestSurvivor(collector);
  }
}

template <typename T>
void
RejectionCascade<T>::OfferSurvivors(MatchCollector & collector, Workers & workers)
{
  const T                               least = m_Pattern.metric == Metric::NormalizedCorrelation ? -1 : 0;
  std::vector<std::pair<T, Coordinate>> windows;
  const T                               limit = LimitOf<T>(collector);
  for (std::size_t i = 0; i < m_Survivors.bounds.size(); ++i)
  {
    if (m_Survivors.bounds[i] <= limit)
    {
      windows.emplace_back(std::max(least, m_Survivors.bounds[i]), m_Survivors.runs[i / m_Lanes].offset + i % m_Lanes);
    }
  }
  std::sort(windows.begin(), windows.end());
  for (auto entry = windows.begin(); entry != windows.end() && entry->first <= collector.Limit(); ++entry)
  {
    if (const Index window = WindowAt(entry->second); collector.Wants(entry->first, window))
    {
      Try(window, collector);
    }
    if ((entry - windows.begin()) % 64 == 63)
    {
      workers.Advance(0);
    }
  }
}

template <typename T>
std::optional<DeferredTile>
RejectionCascade<T>::Search(MatchCollector & collector, SearchMode mode, Workers & workers)
{
  const T constant = m_Pattern.metric == Metric::SquaredDifference ? m_Pattern.constant : TypicalValue(m_Image);
  m_Functions.centre(m_Image.data, constant, m_Count, m_Centred.Hold(m_Count));
  m_Survivors.runs.clear();
  ForEachPosition(m_Windows, 1, [&](const Index & position) {
    m_Survivors.runs.push_back({ m_Image.At(position) - m_Image.data, m_Windows.size[0] });
  });
  if (m_Pattern.metric == Metric::NormalizedCorrelation || mode == SearchMode::WithResiduals)
  {
    SumWindows();
  }
  const Index & cellSize = m_Pattern.CellSizes().front();
  ApplyBound(m_Pattern.Projected(0),
             m_Summer.Sum(m_Centred.Data(), m_Count, m_Image.strides, cellSize, m_Cells),
             0,
             collector,
             workers);
  const double left = TryBestSurvivor(collector);
  if (mode == SearchMode::MayDefer && !m_HasSums && left * ExactCycles() > SummingCycles(m_Pattern.window.size))
  {
    return DeferredTile{ *std::min_element(m_Survivors.least.begin(), m_Survivors.least.end()),
                         left / Samples(m_Windows) };
  }
  Refine(left, collector, workers);
  OfferSurvivors(collector, workers);
  return std::nullopt;
}

template class RejectionCascade<float>;
template class RejectionCascade<double>;
} // namespace itk::fastfiltering
