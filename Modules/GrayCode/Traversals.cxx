#include "GrayCode/Traversals.h"

#include <bitset>
#include <set>

namespace itk::fastfiltering
{
namespace
{
/** The outputs of a filter that reads `reach` pixels back. The first axis keeps its width, and so its pitch. */
Box
Shrunk(Box box, Index reach)
{
  reach[0] = 0;
  return { box.start + reach, box.size - reach };
}

/** The kernel's number with its level bits reversed. Sorting by it gives the tree's depth-first order. */
std::size_t
TreeOrder(std::size_t kernel, std::size_t levels)
{
  std::size_t key = kernel >> levels;
  for (std::size_t level = 0; level < levels; ++level)
  {
    key = 2 * key + (kernel >> level) % 2;
  }
  return key;
}
} // namespace

template <typename T>
TreeTraversal<T>::TreeTraversal(const Family & family, const Ordering & kernels)
  : m_Family(family)
  , m_Nodes(family.levels.size() + 1)
{
  for (const std::size_t kernel : kernels)
  {
    m_Wanted.emplace_back(kernel, m_Wanted.size());
  }
  std::sort(m_Wanted.begin(), m_Wanted.end(), [levels = family.levels.size()](const auto & a, const auto & b) {
    return TreeOrder(a.first, levels) < TreeOrder(b.first, levels);
  });
}

template <typename T>
std::size_t
TreeTraversal<T>::CountNodes(const Family & family, const Ordering & kernels)
{
  std::size_t count = 0;
  for (std::size_t above = 0; above < family.levels.size(); ++above)
  {
    std::set<std::size_t> nodes;
    for (const std::size_t kernel : kernels)
    {
      nodes.insert(TreeOrder(kernel, family.levels.size()) >> above);
    }
    count += nodes.size();
  }
  return count;
}

template <typename T>
void
TreeTraversal<T>::Sum(const Brick<T> &                              parent,
                      const std::vector<std::pair<Index, double>> & taps,
                      const Box &                                   box,
                      T *                                           result)
{
  m_Sources.clear();
  m_Weights.clear();
  Coordinate skipped = 0; // columns that would reach before the brick
  for (const auto & [offset, weight] : taps)
  {
    m_Sources.push_back(parent.data - Dot(offset, parent.strides));
    m_Weights.push_back(static_cast<T>(weight));
    skipped = std::max(skipped, offset[0] / parent.lanes * parent.lanes);
  }
  const Coordinate plane = parent.strides[1] * box.size[1];
  RowSumJob<T>     job{ m_Sources.data(), 0, plane - skipped, 1, {} };
  ForEachPosition(box, 2, [&](const Index & position) {
    job.offset = parent.At(position) - parent.data + skipped;
    job.sums[0] = { 0, static_cast<Coordinate>(taps.size()), m_Weights.data(), result + skipped };
    m_Functions.weightedSum(job);
    result += plane;
  });
}

template <typename T>
void
TreeTraversal<T>::Descend(std::size_t            level,
                          const Brick<T> &       parent,
                          Wanted::const_iterator first,
                          Wanted::const_iterator end)
{
  Index reach{};
  reach[m_Family.levels[level].axis] = m_Family.levels[level].delta;
  const Box box = Shrunk(parent.box, reach);
  while (first != end)
  {
    const double alpha = m_Family.Alpha(first->first, level);
    const auto   last = std::partition_point(
      first, end, [&](const auto & wanted) { return m_Family.Alpha(wanted.first, level) == alpha; });
    if (level + 1 == m_Family.levels.size())
    {
      Sum(parent, { { {}, 1 }, { reach, alpha } }, box, (*m_Leaves)(first->second));
      m_Progress->Spend(Samples(box));
    }
    else
    {
      m_Nodes[level + 1].Place(box);
      Sum(parent, { { {}, 1 }, { reach, alpha } }, box, m_Nodes[level + 1].data);
      Descend(level + 1, m_Nodes[level + 1], first, last);
    }
    first = last;
  }
}

template <typename T>
void
TreeTraversal<T>::Run(const Brick<T> & input, const Leaves<T> & leaves, ProgressReporter & progress)
{
  m_Leaves = &leaves;
  m_Progress = &progress;
  const std::size_t levels = m_Family.levels.size();
  for (auto first = m_Wanted.cbegin(); first != m_Wanted.cend();)
  {
    const std::size_t number = first->first >> levels;
    const auto        end = std::partition_point(
      first, m_Wanted.cend(), [&](const auto & wanted) { return wanted.first >> levels == number; });
    const Kernel                          seed = m_Family.Seed(number);
    const Box                             box = Shrunk(input.box, seed.window.size - Filled(1));
    std::vector<std::pair<Index, double>> taps;
    seed.ForEachTap([&](const Index & offset, double weight) { taps.emplace_back(offset, weight); });
    if (levels == 0)
    {
      Sum(input, taps, box, leaves(first->second));
      progress.Spend(Samples(box));
    }
    else if (seed.weights == Line{ 1 })
    {
      Descend(0, input, first, end);
    }
    else
    {
      m_Nodes[0].Place(box);
      Sum(input, taps, box, m_Nodes[0].data);
      Descend(0, m_Nodes[0], first, end);
    }
    first = end;
  }
}

template class TreeTraversal<float>;
template class TreeTraversal<double>;

Recurrence::Recurrence(const Family & family, const Ordering & kernels)
  : m_Family(family)
  , m_Kernels(kernels)
{}

std::size_t
Recurrence::CountAdditions(const Family & family, const Ordering & kernels)
{
  const std::size_t levels = family.levels.size();
  std::size_t       count = levels;
  for (std::size_t i = 1; i < kernels.size(); ++i)
  {
    const std::size_t flips = kernels[i] ^ kernels[i - 1];
    count += flips >> levels != 0 ? levels : 2 * std::bitset<64>(flips).count();
  }
  return count;
}

void
Recurrence::Start(const Brick<T> & input, std::size_t kernel)
{
  std::vector<const T *> sources;
  std::vector<T>         weights;
  const auto             add = [&](Coordinate lag, double weight) {
    sources.push_back(m_Old - lag);
    weights.push_back(static_cast<T>(weight));
  };
  const auto sum = [&] {
    m_Functions.weightedSum(
      { sources.data(), 0, m_Count, 1, { { { 0, static_cast<Coordinate>(weights.size()), weights.data(), m_New } } } });
    std::swap(m_Old, m_New);
    sources.clear();
    weights.clear();
  };
  std::copy_n(input.data, m_Count, m_Old);
  m_Family.Seed(kernel >> m_Family.levels.size()).ForEachTap([&](const Index & offset, double weight) {
    add(Dot(offset, input.strides), weight);
  });
  sum();
  for (std::size_t level = 0; level < m_Family.levels.size(); ++level)
  {
    add(0, 1);
    add(m_Family.levels[level].delta * input.strides[m_Family.levels[level].axis], m_Family.Alpha(kernel, level));
    sum();
  }
}

void
Recurrence::Flip(std::size_t kernel, std::size_t level, Coordinate lag)
{
  const auto beta = static_cast<T>(m_Family.Alpha(kernel, level)); // and the old alpha is its negative
  if (m_Family.levels[level].axis > 0)
  {
    const std::array<const T *, 3> sources{ m_Old, m_Old - lag, m_New - lag };
    const std::array<T, 3>         weights{ 1, beta, beta };
    for (Coordinate i = 0; i < m_Count; i += lag)
    {
      m_Functions.weightedSum(
        { sources.data(), i, std::min(lag, m_Count - i), 1, { { { 0, 3, weights.data(), m_New + i } } } });
    }
  }
  else
  {
    // Along a row each sum waits for an earlier one, so vectors do not help. Unsigned sums may wrap.
    const auto * const before = reinterpret_cast<const std::uint32_t *>(m_Old);
    auto * const       after = reinterpret_cast<std::uint32_t *>(m_New);
    const auto         update = [&, count = m_Count](auto factor) {
      for (Coordinate phase = 0; phase < lag; ++phase)
      {
        std::uint32_t carried = 0;
        for (Coordinate i = phase; i < count; i += lag)
        {
          const std::uint32_t old = before[i];
          after[i] = old + static_cast<std::uint32_t>(factor) * carried;
          carried = old + after[i];
        }
      }
    };
    if (beta == 1)
    {
      update(std::integral_constant<T, 1>());
    }
    else if (beta == -1)
    {
      update(std::integral_constant<T, -1>());
    }
    else
    {
      update(beta);
    }
  }
  std::swap(m_Old, m_New);
}

void
Recurrence::Run(const Brick<T> & input, const Leaves<T> & leaves, ProgressReporter & progress)
{
  const Index      reach = m_Family.size - Filled(1);
  const Coordinate lead = RoundUp(Dot(reach, input.strides), input.lanes);
  m_Count = input.count;
  m_Old = m_Scratch.Hold(2 * (lead + m_Count)) + lead;
  m_New = m_Old + m_Count + lead;
  std::fill_n(m_Old - lead, lead, 0);
  std::fill_n(m_New - lead, lead, 0);

  const Box         tile = Shrunk(input.box, reach);
  const std::size_t levels = m_Family.levels.size();
  for (std::size_t i = 0; i < m_Kernels.size(); ++i)
  {
    const std::size_t kernel = m_Kernels[i];
    const std::size_t flips = i == 0 ? m_Family.Count() : kernel ^ m_Kernels[i - 1];
    if (flips >> levels != 0)
    {
      Start(input, kernel);
    }
    for (std::size_t level = 0; level < levels && flips >> levels == 0; ++level)
    {
      if ((flips >> level) % 2 == 1)
      {
        Flip(kernel, level, m_Family.levels[level].delta * input.strides[m_Family.levels[level].axis]);
      }
    }
    T * leaf = leaves(i);
    ForEachPosition(tile, 2, [&](const Index & position) {
      leaf = std::copy_n(m_Old + (input.At(position) - input.data), input.strides[1] * tile.size[1], leaf);
    });
    progress.Spend(Samples(tile));
  }
}
} // namespace itk::fastfiltering
