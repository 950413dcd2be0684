#include "Matching/TileScorer.h"
#include "Core/Costs.h"
#include "Engine/WeightedRowSum.h"
#include "Fourier/TransformSize.h"
#include <cstring>

namespace itk::fastfiltering
{
namespace
{
/** The pixels that are not zero, unless they are many. */
template <typename T>
std::optional<std::vector<Index>>
PointsOf(const Brick<T> & pixels)
{
  const Box & box = pixels.box;
  const auto  most =
    static_cast<std::size_t>(std::min<Coordinate>(Volume(box.size) / 4, 32)); // Each adds to the rounding.
  const std::vector<T> zeros(box.size[0]);
  std::vector<Index>   points;
  Index                plane = box.start;
  do
  {
    const T * row = pixels.At(plane);
    for (Coordinate y = 0; y < box.size[1] && points.size() <= most; ++y, row += pixels.strides[1])
    {
      const bool isBlank = std::memcmp(row, zeros.data(), zeros.size() * sizeof(T)) == 0;
      for (Coordinate x = 0; x < box.size[0] && !isBlank && points.size() <= most; ++x)
      {
        row[x] != 0 ? points.push_back(plane + Index{ x, y }) : void();
      }
    }
  } while (points.size() <= most && box.Next(plane, 2));
  return points.size() <= most ? std::optional(std::move(points)) : std::nullopt;
}
} // namespace

ScoringPlan::ScoringPlan(const Index & windows, const Index & patternSize, double area)
{
  // A tile is held six times over, so it is much smaller than that of a convolution.
  const Coordinate    lanes = Lanes(sizeof(float));
  const FourierTiling tiling = ChooseFourierTiling(windows, patternSize, sizeof(float), lanes, { 0x1p18, 1, 64 });
  tileSize = tiling.tileSize;
  transformSize = tiling.transformSize;
  const double share = Samples({ {}, tileSize }) / Samples({ {}, windows });
  const double direct = cost::UnalignedTerm * area * Samples({ {}, tileSize }) / static_cast<double>(lanes);
  const Box    halo = Dilate({ {}, tileSize }, { {}, patternSize });
  const double parts = area < Samples({ {}, patternSize }) ? area / static_cast<double>(patternSize[0]) : 0;
  usesTransform = tiling.cycles * share < direct;
  tileCycles = std::min(tiling.cycles * share, direct) +
               (cost::ScoredVector + cost::MergedPart * parts) * Samples(halo) / static_cast<double>(lanes);
}

template <typename T>
auto
PatternSpectra::In(Workers & workers, bool needsSpectrum) -> const Prepared<T> &
{
  const std::scoped_lock lock(m_Mutex);
  auto &                 held = std::get<std::optional<Prepared<T>>>(m_Prepared);
  if (!held)
  {
    Prepared<T> prepared{ pattern.Standardised(), 0, {} };
    prepared.magnitudes = prepared.standardised.Norm();
    held.emplace(std::move(prepared));
  }
  if (needsSpectrum && !held->spectrum)
  {
    PartOfJob unreported(workers, 0);
    held->spectrum.emplace(held->standardised, 1, plan.transformSize, true, unreported);
  }
  return *held;
}

template <typename T>
Index
TileScorer<T>::WindowAt(Coordinate offset) const
{
  Index window = m_Windows.start;
  for (unsigned axis = MaximumDimension; axis-- > 0;)
  {
    if (offset >= m_Pixels.strides[axis])
    {
      window[axis] += offset / m_Pixels.strides[axis];
      offset %= m_Pixels.strides[axis];
    }
  }
  return window;
}

template <typename T>
void
TileScorer<T>::ScoreRow(const Index & window, const T * products)
{
  const Coordinate offset = OffsetOf(window);
  m_Leasts[offset / m_Pixels.strides[1]] = m_ScoreRows.score(m_Job, offset, m_Windows.size[0], products, doubtful);
}

template <typename T>
void
TileScorer<T>::ScoreDirectly(const Kernel & kernel, Workers & workers)
{
  std::vector<const T *> sources;
  std::vector<T>         weights;
  kernel.ForEachTap([&](const Index & offset, double weight) {
    sources.push_back(m_Pixels.data + Dot(offset, m_Pixels.strides));
    weights.push_back(static_cast<T>(weight));
  });
  const auto       terms = static_cast<Coordinate>(weights.size());
  const Coordinate width = RoundUp(m_Windows.size[0], m_Pixels.lanes);
  T * const        products = m_Products.Hold(width);
  const auto       weightedSum = RowFunctionsFor<T>().weightedSum;
  ProgressReporter progress{ workers, HUGE_VAL };
  m_Job.rounding = terms > 0 ? static_cast<T>(terms + 2) * std::numeric_limits<T>::epsilon() / 2 : 0;
  ForEachPosition(m_Windows, 1, [&](const Index & window) {
    weightedSum({ sources.data(), OffsetOf(window), width, 1, { { { 0, terms, weights.data(), products } } } });
    ScoreRow(window, products);
    progress.Spend(static_cast<double>(terms * width));
  });
}

template <typename T>
bool
TileScorer<T>::HasFewPoints(const Pattern & pattern) const
{
  return !m_Points.empty() && static_cast<double>(m_Points.size()) <= pattern.area / 4 && !pattern.IsMasked() &&
         !m_Range.hasOthers && m_Range.low == 0 && m_Range.high <= 1e100;
}

template <typename T>
void
TileScorer<T>::ScorePoints(const Kernel & kernel)
{
  const Coordinate width = RoundUp(m_Windows.size[0], m_Pixels.lanes);
  const Index &    size = kernel.window.size;
  const Index      strides = DenseStrides(size);
  T * const        products = m_Products.Hold(width * m_Windows.size[1]);
  m_Job.rounding = static_cast<T>(m_Points.size() + 2) * std::numeric_limits<T>::epsilon();
  ForEachPosition(m_Windows, 2, [&](const Index & plane) {
    std::fill_n(products, width * m_Windows.size[1], T{});
    for (const Index & point : m_Points)
    {
      // The window at (x, y) has the point at its own (lastX - x, lastY - y).
      Index            offset = point - plane;
      const Coordinate lastX = std::exchange(offset[0], 0);
      const Coordinate lastY = std::exchange(offset[1], 0);
      if (!kernel.window.Holds(offset))
      {
        continue;
      }
      const T value = *m_Pixels.At(point);
      for (Coordinate y = std::max<Coordinate>(lastY - size[1] + 1, 0); y < std::min(lastY + 1, m_Windows.size[1]); ++y)
      {
        const double * const weights = kernel.weights.data() + Dot(offset, strides) + (lastY - y) * strides[1];
        for (Coordinate x = std::max<Coordinate>(lastX - size[0] + 1, 0); x < std::min(lastX + 1, width); ++x)
        {
          products[y * width + x] += value * static_cast<T>(weights[lastX - x]);
        }
      }
    }
    for (Coordinate y = 0; y < m_Windows.size[1]; ++y)
    {
      ScoreRow(plane + Index{ 0, y }, products + y * width);
    }
  });
}

template <typename T>
void
TileScorer<T>::Transform(const Prepared & prepared, T centre, T cutoff, Workers & workers)
{
  const Spectrum<T> & spectrum = prepared.spectrum.value();
  FourierTile<T> &    transform = m_Transform ? *m_Transform : m_Transform.emplace(m_Plan.emplace(spectrum.plan));
  const Box &         halo = m_Pixels.box;
  PartOfJob           unreported(workers, 0);
  T                   largest = 0;
  transform.Load(halo.size, unreported, [&](const Box & part) {
    ForEachPosition(part, 1, [&](const Index & position) {
      const T * const row = m_Pixels.At(halo.start + position);
      largest = std::max(largest, m_MomentRows.centre(row, part.size[0], centre, cutoff, transform.At(position)));
    });
  });
  m_Job.noise = static_cast<T>(TransformNoise<T> * prepared.magnitudes * largest);
  transform.Filter(spectrum, unreported);
  transform.Unload({ halo.size - m_Windows.size, m_Windows.size }, unreported, [](const Box &) {});
}

template <typename T>
const T *
TileScorer<T>::ProductsAt(const Index & window) const
{
  return m_Transform.value().At(window - m_Windows.start + m_Pixels.box.size - m_Windows.size);
}

template <typename T>
void
TileScorer<T>::ScoreTransformed()
{
  ForEachPosition(m_Windows, 1, [&](const Index & window) { ScoreRow(window, ProductsAt(window)); });
}

template <typename T>
bool
TileScorer<T>::MayReach(const Pattern & pattern, double limit)
{
  // About the pattern's mean, a cost is the window's squares, minus twice the product, plus the pattern's squares.
  const Index & size = pattern.table.window.size;
  const auto    mean = static_cast<T>(pattern.first + pattern.lift);
  const double  rest = pattern.first - mean + pattern.lift;
  T * const     squares = m_Squares.Hold(m_Pixels.count);
  m_ScoreRows.squareAbout(m_Pixels.data, m_Pixels.count, mean, squares);
  const T * const sums = m_Summer.Sum(squares, m_Pixels.count, m_Pixels.strides, size, m_Sums);

  // This share covers all rounding. The mean's is covered as 2 a b is at most a^2 / 1024 + 1024 b^2.
  constexpr double kept = 1 - 2.0 / 1024;
  const double     allowed = limit + 2 * pattern.norm * m_Job.noise + 1024 * pattern.area * rest * rest;
  const auto       weight = static_cast<T>(2 * pattern.norm / kept);
  const auto       most = static_cast<T>(allowed / kept - pattern.norm * pattern.norm);
  Index            window = m_Windows.start;
  while (!m_ScoreRows.reaches(sums + OffsetOf(window), ProductsAt(window), m_Windows.size[0], weight, most))
  {
    if (!m_Windows.Next(window, 1))
    {
      return false;
    }
  }
  return true;
}

template <typename T>
void
TileScorer<T>::MergeMoments(const Pattern & pattern, Workers & workers, const std::vector<Index> & points)
{
  if (m_Offset = m_Range.ExactOffset<T>(); m_Offset != 0)
  {
    std::for_each(m_Pixels.data, m_Pixels.data + m_Pixels.count, [offset = m_Offset](T & value) { value -= offset; });
  }
  const Index & size = pattern.table.window.size;
  if (pattern.IsMasked())
  {
    m_Moments.OfRuns(m_Pixels, size, pattern.RunsFor(m_Pixels.strides), workers);
  }
  else
  {
    points.empty() ? m_Moments.OfBoxes(m_Pixels, size) : m_Moments.OfPoints(m_Pixels, size, points);
  }
  const double toFirst = m_Offset - pattern.first;
  m_Job.offset = static_cast<T>(toFirst - pattern.lift);
  m_Job.offsetRest = static_cast<T>(toFirst - m_Job.offset - pattern.lift);
  m_Job.centre -= m_Offset;
  m_Job.drift = m_Moments.Drift();
  m_Job.relative = m_Moments.Relative();
  m_Job.means = m_Moments.means;
  m_Job.spreads = m_Moments.spreads;
  m_Job.scores = scores = m_Moments.Spare(0);
  m_Job.bounds = bounds = m_Moments.Spare(1);
}

template <typename T>
void
TileScorer<T>::ScoreFaintWindows(const Prepared & prepared, double windowsPerTransform, Workers & workers)
{
  const T * const spreads = m_Moments.spreads;
  m_Job.isRepeat = true;
  for (double settled = HUGE_VAL; std::min(settled, static_cast<double>(doubtful.size())) > windowsPerTransform;)
  {
    std::vector<Coordinate> before = std::exchange(doubtful, {});
    const Coordinate        strongest = *std::max_element(
      before.begin(), before.end(), [=](Coordinate a, Coordinate b) { return spreads[a] < spreads[b]; });
    m_Job.centre = m_Moments.means[strongest];
    m_Job.cutoff = 256 * std::sqrt(spreads[strongest]);
    Transform(prepared, m_Job.centre, m_Job.cutoff, workers);
    ScoreTransformed();

    // A window stays in doubt if no transform has settled it.
    std::vector<bool> isOpen(m_Pixels.count);
    std::for_each(doubtful.begin(), doubtful.end(), [&](Coordinate offset) { isOpen[offset] = true; });
    doubtful.clear();
    std::copy_if(
      before.begin(), before.end(), std::back_inserter(doubtful), [&](Coordinate offset) { return isOpen[offset]; });
    settled = static_cast<double>(before.size() - doubtful.size());
  }
}

template <typename T>
const SampleRange &
TileScorer<T>::Load(const Source & image, const Box & windows, const Box & patternWindow)
{
  m_Windows = windows;
  m_Pixels.Read(image, 0, Dilate(windows, patternWindow));
  const std::optional<std::vector<Index>> points = PointsOf(m_Pixels);
  m_Points = points.value_or(std::vector<Index>());
  if (!points)
  {
    return m_Range = RangeOf(m_Pixels);
  }
  const auto count = static_cast<Coordinate>(m_Points.size());
  T * const  values = m_Products.Hold(count + 1);
  *std::transform(m_Points.begin(), m_Points.end(), values, [&](const Index & point) { return *m_Pixels.At(point); }) =
    0;
  m_Range = {};
  m_MomentRows.survey(values, count + 1, 1, 0, m_Range);
  return m_Range;
}

template <typename T>
bool
TileScorer<T>::Score(PatternSpectra & spectra, const ScoreDemand & demand, Workers & workers)
{
  using Limits = std::numeric_limits<T>;
  constexpr bool  isFloat = std::is_same_v<T, float>;
  const Pattern & pattern = spectra.pattern;
  if (isFloat && !m_Range.SuitsFloat())
  {
    return false;
  }
  doubtful.clear();
  m_Leasts.assign(m_Pixels.count / m_Pixels.strides[1], Limits::infinity());
  m_Job = {};
  m_Job.metric = pattern.metric;
  m_Job.rootArea = static_cast<T>(std::sqrt(pattern.area));
  m_Job.norm = static_cast<T>(pattern.norm);
  m_Job.cutoff = Limits::infinity();
  m_Job.slack = static_cast<T>(ExactRounding(pattern.area));
  m_Job.tolerance = static_cast<T>(demand.tolerance);
  m_Job.limit = static_cast<T>(std::clamp<double>(demand.limit, Limits::lowest(), Limits::max()));

  // A transform in double costs about as much as the whole tile in float.
  const double windowsPerTransform = spectra.plan.tileCycles / demand.exactCycles;
  const bool   hasProducts = m_Range.low < m_Range.high && pattern.norm > 0; // that are not all zero
  if (hasProducts && HasFewPoints(pattern))
  {
    MergeMoments(pattern, workers, m_Points);
    ScorePoints(spectra.In<T>(workers, false).standardised);
  }
  else if (!hasProducts || !spectra.plan.usesTransform)
  {
    MergeMoments(pattern, workers);
    ScoreDirectly(hasProducts ? spectra.In<T>(workers, false).standardised : Kernel{ { {}, {} }, {} }, workers);
  }
  else
  {
    constexpr T      largest = isFloat ? 1e30 : 1e200; // that cannot overflow in a transform
    const Prepared & prepared = spectra.In<T>(workers, true);
    m_Job.centre = static_cast<T>(m_Range.low / 2 + m_Range.high / 2);
    m_Job.cutoff = m_Range.high - m_Range.low < largest ? m_Job.cutoff : largest;
    Transform(prepared, m_Job.centre, largest, workers);
    const bool isPlain = isFloat && pattern.metric == Metric::SquaredDifference && !pattern.IsMasked();
    if (isPlain && !m_WasReached && demand.limit < 1e30 && !MayReach(pattern, demand.limit))
    {
      return true;
    }
    MergeMoments(pattern, workers);
    ScoreTransformed();
    m_WasReached = *std::min_element(m_Leasts.begin(), m_Leasts.end()) <= demand.limit;
    isFloat ? void() : ScoreFaintWindows(prepared, windowsPerTransform, workers);
  }
  return !isFloat || static_cast<double>(doubtful.size()) < 2 * windowsPerTransform;
}

template class TileScorer<float>;
template class TileScorer<double>;
} // namespace itk::fastfiltering
