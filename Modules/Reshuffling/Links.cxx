#include "Reshuffling/Links.h"

#include <algorithm>

namespace itk::fastfiltering
{
LinkTable::LinkTable(const Kernel & kernel)
{
  std::vector<std::pair<double, Index>> taps;
  kernel.ForEachTap([&](const Index & offset, double weight) { taps.emplace_back(weight, offset); });
  std::sort(taps.begin(), taps.end());
  for (const auto & [weight, offset] : taps)
  {
    if (weights.empty() || weights.back() != weight)
    {
      weights.push_back(weight);
      starts.push_back(links.size());
    }
    links.push_back(offset);
  }
  starts.push_back(links.size());
}

double
LinkTable::Redundancy() const
{
  return links.empty() ? 0 : 100 * (1 - static_cast<double>(weights.size()) / static_cast<double>(links.size()));
}

StencilGraph
GatherGraph(const LinkTable & table)
{
  StencilGraph      graph;
  std::vector<Term> products;
  for (std::size_t group = 0; group < table.weights.size(); ++group)
  {
    std::vector<Term> members;
    for (std::size_t link = table.starts[group]; link < table.starts[group + 1]; ++link)
    {
      members.push_back({ InputBuffer, table.links[link], 1 });
    }
    Term product = members.size() == 1 ? members.front() : Term{ graph.Add(std::move(members)), {}, 1 };
    product.weight = table.weights[group];
    products.push_back(product);
  }
  graph.Add(std::move(products));
  return graph;
}

double
ModelReduction(unsigned dimension, double taps, double distinct)
{
  const double d = dimension;
  const double conventional = (4 * d + 31) * taps + 2 * d - 16;              // Eq. 4
  const double reshuffled = (4 * d + 15) * taps + 2 * d - 1 + 15 * distinct; // Eq. 5
  return 100 * (1 - reshuffled / conventional);
}
} // namespace itk::fastfiltering
