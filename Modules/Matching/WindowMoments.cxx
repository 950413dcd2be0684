#include "Matching/WindowMoments.h"

namespace itk::fastfiltering
{
namespace
{
template <typename T>
MomentPart<T>
Moved(const MomentPart<T> & part, Coordinate offset)
{
  return { part.means + offset, part.spreads != nullptr ? part.spreads + offset : nullptr, part.area };
}

/** The samples of a brick, up to its last pixel. */
template <typename T>
Coordinate
SpanOf(const Brick<T> & brick)
{
  return Dot(brick.box.size - Filled(1), brick.strides) + 1;
}
} // namespace

template <typename T>
SampleRange
RangeOf(const Brick<T> & brick)
{
  SampleRange range;
  MomentRowsFor<T>().survey(brick.data, brick.box.size[0], brick.count / brick.strides[1], brick.strides[1], range);
  return range;
}

template <typename T>
MomentPart<T>
WindowMoments<T>::Merge(Parts & parts, Coordinate width, std::size_t pair)
{
  std::iter_swap(parts.begin(), std::max_element(parts.begin(), parts.end(), [](const auto & a, const auto & b) {
                   return a.area < b.area;
                 }));
  T * const mergedMeans = m_Arrays.at(2 * pair).Hold(m_Count);
  T * const mergedSpreads = m_Arrays.at(2 * pair + 1).Hold(m_Count);
  m_Rows.merge(parts.data(), parts.size(), width, mergedMeans, mergedSpreads);
  ++m_Merges;
  MomentPart<T> merged{ mergedMeans, mergedSpreads, 0 };
  std::for_each(parts.begin(), parts.end(), [&](const MomentPart<T> & part) { merged.area += part.area; });
  m_Area = merged.area;
  parts.clear();
  return merged;
}

template <typename T>
MomentPart<T>
WindowMoments<T>::Slide(const MomentPart<T> & part, Coordinate width, Coordinate stride, Coordinate length)
{
  const Coordinate quarter = length > static_cast<Coordinate>(MomentRows<T>::MostParts) ? length / 4 : 0;
  if (quarter > 0)
  {
    const MomentPart<T> quarters = Slide(part, width, stride, quarter);
    for (Coordinate i = 0; i < 4; ++i)
    {
      m_Parts.push_back(Moved(quarters, i * quarter * stride));
    }
  }
  for (Coordinate i = 4 * quarter; i < length; ++i)
  {
    m_Parts.push_back(Moved(part, i * stride));
  }
  return Merge(m_Parts, width - (length - 1) * stride, m_Pair);
}

template <typename T>
void
WindowMoments<T>::OfBoxes(const Brick<T> & brick, const Index & size)
{
  m_Count = brick.count;
  m_Merges = 0;
  m_Parts.clear();
  MomentPart<T> part{ brick.data, nullptr, 1 };
  Coordinate    width = SpanOf(brick);
  for (unsigned axis = MaximumDimension; axis-- > 0;)
  {
    if (size[axis] > 1 || (axis == 0 && m_Merges == 0))
    {
      m_Pair = m_Merges > 0 ? 1 - m_Pair : 0;
      part = Slide(part, width, brick.strides[axis], size[axis]);
      width -= (size[axis] - 1) * brick.strides[axis];
    }
  }
  means = part.means;
  spreads = part.spreads;
}

template <typename T>
void
WindowMoments<T>::OfRuns(const Brick<T> & brick, const Index & size, std::vector<PixelRun> runs, Workers & workers)
{
  // One pair of arrays has the moments of ever longer runs. The other gathers those that the mask has.
  m_Count = brick.count;
  m_Merges = 0;
  m_Pair = 0;
  std::stable_sort(
    runs.begin(), runs.end(), [](const PixelRun & a, const PixelRun & b) { return a.length < b.length; });
  const MomentPart<T> pixel{ brick.data, nullptr, 1 };
  MomentPart<T>       line = pixel;
  Coordinate          length = 1;
  Parts               gathered;
  m_Parts.clear();
  for (auto run = runs.begin(); run != runs.end(); ++run)
  {
    while (length < run->length)
    {
      const Coordinate step = length;
      for (length = 0; length < run->length && m_Parts.size() < MomentRows<T>::MostParts;)
      {
        const bool fits = length + step <= run->length;
        m_Parts.push_back(Moved(fits ? line : pixel, length));
        length += fits ? step : 1;
      }
      line = Merge(m_Parts, SpanOf(brick) - length + 1, 1);
    }
    gathered.push_back(Moved(line, run->window));
    if (run + 1 == runs.end() || run[1].length > length || gathered.size() == MomentRows<T>::MostParts)
    {
      const MomentPart<T> merged = Merge(gathered, SpanOf(brick) - Dot(size - Filled(1), brick.strides), 0);
      gathered.push_back(merged);
      workers.Advance(0);
    }
  }
  means = gathered[0].means;
  spreads = gathered[0].spreads;
}

template <typename T>
void
WindowMoments<T>::OfPoints(const Brick<T> & brick, const Index & size, const std::vector<Index> & points)
{
  m_Count = brick.count;
  m_Merges = static_cast<int>(points.size()) + 2;
  m_Pair = 0;
  m_Area = static_cast<T>(Volume(size));
  T * const        allMeans = m_Arrays[0].Hold(m_Count);
  T * const        allSpreads = m_Arrays[1].Hold(m_Count);
  const Box        windows = Erode(brick.box, { {}, size });
  const Coordinate span = brick.At(windows.start + windows.size - Filled(1)) - brick.data + brick.lanes;
  std::fill_n(allMeans, std::min(span, m_Count), T{});
  std::fill_n(allSpreads, std::min(span, m_Count), T{});
  for (const Index & point : points)
  {
    // The value takes the place of a zero. The means are far smaller than the largest value, so little cancels.
    const T   value = *brick.At(point);
    const T   share = value / m_Area;
    const Box reached = Intersect(windows, { point - size + Filled(1), size });
    ForEachPosition(reached, 1, [&](const Index & row) {
      const Coordinate first = brick.At(row) - brick.data;
      for (Coordinate i = first; i < first + reached.size[0]; ++i)
      {
        allSpreads[i] += value * (value - share - 2 * allMeans[i]);
        allMeans[i] += share;
      }
    });
  }
  means = allMeans;
  spreads = allSpreads;
}

template SampleRange
RangeOf(const Brick<float> &);
template SampleRange
RangeOf(const Brick<double> &);
template class WindowMoments<float>;
template class WindowMoments<double>;
} // namespace itk::fastfiltering
