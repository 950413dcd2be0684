#include "GrayCode/Projection.h"

#include <cmath>
#include <map>

namespace itk::fastfiltering
{
namespace
{
FamilySettings
WalshKernels(Index size)
{
  for (Coordinate & length : size)
  {
    length = NextPowerOfTwo(length);
  }
  ConvolutionWindow(size, "KernelImage, padded to powers of two,");
  return { { MaximumDimension, size } };
}
} // namespace

Projection::Projection(const Kernel & kernel)
  : m_Kernel(kernel)
  , m_Family(WalshKernels(kernel.window.size))
  , m_Window{ kernel.window.start + kernel.window.size - m_Family.size, m_Family.size } // at the image's far ends
  , m_Coefficients(m_Family.Project(kernel.Padded(m_Window).weights))
{
  const double noise = 1e-15 * kernel.Norm();
  for (std::size_t number = 0; number < m_Coefficients.size(); ++number)
  {
    if (std::abs(m_Coefficients[number]) > noise)
    {
      m_Ranked.push_back(number);
    }
    m_Coefficients[number] /= Samples(m_Window);
  }
  std::stable_sort(m_Ranked.begin(), m_Ranked.end(), [&](std::size_t a, std::size_t b) {
    return std::abs(m_Coefficients[a]) > std::abs(m_Coefficients[b]);
  });
}

Kernel
Projection::Approximation(std::size_t count) const
{
  if (count >= Count())
  {
    return m_Kernel;
  }
  std::vector<double> kept(m_Coefficients.size());
  for (std::size_t i = 0; i < count; ++i)
  {
    kept[m_Ranked[i]] = m_Coefficients[m_Ranked[i]];
  }
  return { m_Window, m_Family.Synthesize(std::move(kept)) };
}

std::size_t
Projection::CountFor(double tolerance) const
{
  // The sum of the errors' magnitudes does not always fall with the count, so this need not be the very least.
  std::size_t enough = Count();
  for (std::size_t tooFew = 0; enough - tooFew > 1 && tolerance > 0;)
  {
    const std::size_t middle = (tooFew + enough) / 2;
    (RelativeError(m_Kernel, Approximation(middle)) <= tolerance ? enough : tooFew) = middle;
  }
  return enough;
}

StencilGraph
Projection::ToGraph(std::size_t count) const
{
  StencilGraph                  graph;
  std::map<std::size_t, Buffer> parents{ { 0, InputBuffer } };
  std::vector<Term>             terms;
  for (std::size_t level = 0; level < m_Family.levels.size(); ++level)
  {
    Index partner{};
    partner[m_Family.levels[level].axis] = m_Family.levels[level].delta;
    std::map<std::size_t, Buffer> children;
    for (std::size_t i = 0; i < count; ++i)
    {
      const std::size_t node = m_Ranked[i] % (std::size_t{ 2 } << level);
      const Buffer      parent = parents.at(node % (std::size_t{ 1 } << level));
      if (children.count(node) == 0)
      {
        children[node] = graph.Add({ { parent, {}, 1 }, { parent, partner, m_Family.Alpha(node, level) } });
      }
    }
    parents = std::move(children);
  }
  for (std::size_t i = 0; i < count; ++i)
  {
    terms.push_back({ parents.at(m_Ranked[i]), m_Window.start, m_Coefficients[m_Ranked[i]] });
  }
  graph.Add(std::move(terms));
  return graph;
}
} // namespace itk::fastfiltering
