#include "GrayCode/Orderings.h"
#include "Core/Text.h"
#include "Engine/Rows.h"

#include <cmath>
#include <numeric>
#include <random>
#include <utility>

namespace itk::fastfiltering
{
namespace
{
constexpr std::size_t LongestWalk = 10;

/** The kernel at step n of a Gray code whose lowest bit is the last of these levels. */
std::size_t
GrayKernel(std::size_t n, const std::vector<std::size_t> & levels)
{
  std::size_t kernel = 0;
  std::size_t code = n ^ (n >> 1U);
  for (auto level = levels.rbegin(); level != levels.rend(); ++level, code >>= 1U)
  {
    kernel |= (code % 2) << *level;
  }
  return kernel;
}

Ordering
OrderOneSeed(const Family & family)
{
  std::vector<std::size_t>                all(family.levels.size());
  std::array<std::vector<std::size_t>, 2> byAxis;
  std::iota(all.begin(), all.end(), 0);
  for (const std::size_t level : all)
  {
    if (family.levels[level].axis < 2)
    {
      byAxis.at(family.levels[level].axis).push_back(level);
    }
  }
  Ordering ordering;
  if (2 * byAxis[0].size() != all.size() || byAxis[0].size() != byAxis[1].size())
  {
    for (std::size_t n = 0; n < std::size_t{ 1 } << all.size(); ++n)
    {
      ordering.push_back(GrayKernel(n, all));
    }
    return ordering;
  }
  // Shell m runs from the sequencies (m, 0) through (m, m) to (0, m), and back for even m.
  for (std::size_t m = 0; m < std::size_t{ 1 } << byAxis[0].size(); ++m)
  {
    for (std::size_t i = 0; i <= 2 * m; ++i)
    {
      const std::size_t step = m % 2 == 1 ? i : 2 * m - i;
      ordering.push_back(GrayKernel(std::min(m, 2 * m - step), byAxis[0]) | GrayKernel(std::min(m, step), byAxis[1]));
    }
  }
  return ordering;
}

/** Branch and bound over walks. A kernel's priority is 0 while it is on the walk, and after it has been used. */
class WalkSearch
{
public:
  WalkSearch(std::vector<double> & priorities,
             std::size_t           bits,
             const Ordering &      ranked,
             std::size_t           steps,
             double                budget)
    : m_Priorities(priorities)
    , m_Bits(bits)
    , m_Steps(steps)
    , m_Budget(budget)
  {
    for (auto kernel = ranked.begin(); kernel != ranked.end() && m_Highest.size() < steps; ++kernel)
    {
      if (priorities[*kernel] > 0)
      {
        m_Highest.push_back(*kernel);
      }
    }
  }

  void
  Visit(std::size_t kernel, double score)
  {
    const double priority = std::exchange(m_Priorities[kernel], 0);
    m_Walk.push_back(kernel);
    if (m_Walk.size() < m_Steps)
    {
      Branch(kernel, score + priority);
    }
    else if (score + priority > m_BestScore)
    {
      m_BestScore = score + priority;
      best = m_Walk;
    }
    m_Walk.pop_back();
    m_Priorities[kernel] = priority;
  }

  void
  Branch(std::size_t kernel, double score)
  {
    std::array<std::size_t, 32> next{};
    for (std::size_t bit = 0; bit < m_Bits; ++bit)
    {
      next.at(bit) = kernel ^ (std::size_t{ 1 } << bit);
    }
    if (m_Budget -= 1; m_Budget < 0 || score + UpperBound(m_Steps - m_Walk.size()) <= m_BestScore)
    {
      return;
    }
    std::sort(next.begin(), next.begin() + m_Bits, [&](std::size_t a, std::size_t b) {
      return std::pair(m_Priorities[b], a) < std::pair(m_Priorities[a], b);
    });
    const double rest = UpperBound(m_Steps - m_Walk.size() - 1);
    for (std::size_t i = 0; i < m_Bits && score + m_Priorities[next[i]] + rest > m_BestScore; ++i)
    {
      Visit(next[i], score);
    }
  }

  Ordering best;

private:
  /** An upper bound on the priority that `steps` more steps could collect. */
  [[nodiscard]] double
  UpperBound(std::size_t steps) const
  {
    double sum = 0;
    for (auto kernel = m_Highest.begin(); kernel != m_Highest.end() && steps > 0; ++kernel)
    {
      sum += m_Priorities[*kernel];
      steps -= m_Priorities[*kernel] > 0 ? 1 : 0;
    }
    return sum;
  }

  std::vector<double> & m_Priorities;
  std::size_t           m_Bits;
  std::size_t           m_Steps;
  double                m_Budget; // branchings
  Ordering              m_Highest;
  Ordering              m_Walk;
  double                m_BestScore = 0;
};
} // namespace

Ordering
SequencyOrdering(const Family & family)
{
  Ordering ordering = OrderOneSeed(family);
  for (std::size_t i = 0, count = ordering.size(); ordering.size() < family.Count(); ++i)
  {
    ordering.push_back(ordering[i] + count);
  }
  return ordering;
}

Ordering
GreedyOrdering(const Family & family, const std::vector<double> & priorities, std::size_t count)
{
  Ordering ordering = SequencyOrdering(family);
  std::stable_sort(
    ordering.begin(), ordering.end(), [&](std::size_t a, std::size_t b) { return priorities[a] > priorities[b]; });
  ordering.resize(count);
  return ordering;
}

Ordering
OptimalOrdering(const Family & family, std::vector<double> priorities, std::size_t count)
{
  // Even a kernel of no priority is better than one that has been used.
  const double highest = std::max(*std::max_element(priorities.begin(), priorities.end()), 1e-300);
  for (double & priority : priorities)
  {
    priority = std::max(priority / highest, 1e-12);
  }
  const Ordering ranked = GreedyOrdering(family, priorities, family.Count());
  const double   laterBudget = std::max(100.0, 2e7 / static_cast<double>(count));
  Ordering       ordering;
  Ordering       walk;
  while (ordering.size() < count)
  {
    const std::size_t steps = std::min(LongestWalk, count - ordering.size());
    WalkSearch        search(priorities, family.levels.size(), ranked, steps, ordering.empty() ? 1e7 : laterBudget);
    if (!ordering.empty())
    {
      search.Branch(walk.back(), 0);
    }
    for (auto start = ranked.begin(); ordering.empty() && start != ranked.end(); ++start)
    {
      search.Visit(*start, 0);
    }
    // If no unused kernel is within reach, as at the end of a seed, the walk restarts at the best unused one.
    const auto unused = [&](std::size_t kernel) { return priorities[kernel] > 0; };
    walk = search.best.empty() ? Ordering{ *std::find_if(ranked.begin(), ranked.end(), unused) } : search.best;
    for (const std::size_t kernel : walk)
    {
      if (std::exchange(priorities[kernel], 0) > 0)
      {
        ordering.push_back(kernel);
      }
    }
  }
  return ordering;
}

std::vector<double>
LearnPriorities(const Family & family, const Source & image, const Source & pattern)
{
  const Box starts = Erode(image.domain, { {}, family.size });
  if (pattern.domain.size != family.size || *std::min_element(starts.size.begin(), starts.size.end()) < 1)
  {
    Refuse("LearnPriorities got a pattern of size ",
           SizeText(pattern.domain.size),
           " and an image of size ",
           SizeText(image.domain.size),
           "; the pattern must have KernelSize, ",
           SizeText(family.size),
           ", and the image at least that.");
  }
  const std::vector<double> wanted = ReadSamples(pattern, pattern.domain);
  const auto                windows = static_cast<int>(std::clamp(3e7 / Samples(pattern.domain), 16.0, 3000.0));
  std::vector<double>       priorities(family.Count());
  double                    used = 0;
  std::mt19937_64           random(1); // NOLINT(bugprone-random-generator-seed): results must repeat.
  for (int i = 0; i < windows; ++i)
  {
    Box window{ starts.start, family.size };
    for (unsigned axis = 0; axis < MaximumDimension; ++axis)
    {
      window.start[axis] += static_cast<Coordinate>(random() % static_cast<std::uint64_t>(starts.size[axis]));
    }
    std::vector<double> difference = ReadSamples(image, window);
    std::transform(wanted.begin(), wanted.end(), difference.begin(), difference.begin(), std::minus<>());
    std::reverse(difference.begin(), difference.end()); // since convolution mirrors the kernel
    const double square = std::inner_product(difference.begin(), difference.end(), difference.begin(), 0.0);
    if (square > 0 && std::isfinite(square))
    {
      const std::vector<double> products = family.Project(difference);
      for (std::size_t kernel = 0; kernel < products.size(); ++kernel)
      {
        priorities[kernel] += products[kernel] * products[kernel] / square;
      }
      ++used;
    }
  }
  const std::size_t perSeed = family.Count() / family.seedCount;
  for (std::size_t first = 0; first < priorities.size(); first += perSeed)
  {
    const std::vector<double> weights = family.Weights(first).weights;
    const double scale = std::max(used, 1.0) * std::inner_product(weights.begin(), weights.end(), weights.begin(), 0.0);
    for (std::size_t kernel = first; kernel < first + perSeed; ++kernel)
    {
      priorities[kernel] /= scale;
    }
  }
  return priorities;
}
} // namespace itk::fastfiltering
