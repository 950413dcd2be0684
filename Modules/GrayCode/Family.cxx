#include "GrayCode/Family.h"
#include "Core/Text.h"

#include <cmath>
#include <numeric>
#include <tuple>

namespace itk::fastfiltering
{
namespace
{
constexpr Coordinate LargestAlpha = 1 << 20;

double
InnerProduct(const Line & a, const Line & b)
{
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

void
VerifySeeds(const std::vector<Line> & seeds, unsigned axis)
{
  for (std::size_t i = 0; i < seeds.size(); ++i)
  {
    const auto   name = [&] { return Text("Seed ", i, " in the Seeds of axis ", axis); };
    const double square = InnerProduct(seeds[i], seeds[i]);
    if (!(square > 0) || !std::isfinite(square))
    {
      Refuse(name(), " has the squared norm ", square, "; it must be finite, and not 0.");
    }
    if (seeds[i].size() != seeds[0].size())
    {
      Refuse(name(), " has length ", seeds[i].size(), "; it must have ", seeds[0].size(), ", as the first does.");
    }
    for (std::size_t j = 0; j < i; ++j)
    {
      const double product = InnerProduct(seeds[i], seeds[j]);
      if (std::abs(product) > 1e-6 * std::sqrt(square * InnerProduct(seeds[j], seeds[j])))
      {
        Refuse(name(), " has the inner product ", product, " with seed ", j, "; they must be orthogonal.");
      }
    }
  }
}

void
AppendLevels(std::vector<Family::Level> & levels, const FamilySettings & settings, unsigned axis, Coordinate seedLength)
{
  std::size_t depth = 0;
  while ((seedLength << depth) < settings.size[axis])
  {
    ++depth;
  }
  if ((seedLength << depth) != settings.size[axis])
  {
    Refuse("KernelSize is ",
           settings.size[axis],
           " on axis ",
           axis,
           "; it must be the seed's length, ",
           seedLength,
           ", times a power of two.");
  }
  const std::vector<int> & alphas = settings.alphas[axis];
  if (alphas.size() > 1 && alphas.size() != depth)
  {
    Refuse("Alphas has ",
           alphas.size(),
           " values on axis ",
           axis,
           "; it must have 1, or one for each of the ",
           depth,
           " levels.");
  }
  for (std::size_t level = 0; level < depth; ++level)
  {
    const Coordinate alpha = alphas.empty() ? 1 : alphas[level % alphas.size()];
    if (alpha == 0 || std::abs(alpha) > LargestAlpha)
    {
      Refuse("Alphas holds ", alpha, " on axis ", axis, "; each must be from 1 to ", LargestAlpha, " in magnitude.");
    }
    levels.push_back({ axis, seedLength << level, static_cast<double>(alpha) });
  }
}

/** Calls `visit(first, second, alpha)`, level by level, for the pairs whose indices differ in that level's bit. */
template <typename TVisitor>
void
ForEachButterfly(std::vector<double> & values, const std::vector<Family::Level> & levels, const TVisitor & visit)
{
  std::size_t bit = 1;
  for (const Family::Level & level : levels)
  {
    for (std::size_t first = 0; first < values.size(); first += 2 * bit)
    {
      for (std::size_t i = first; i < first + bit; ++i)
      {
        visit(values[i], values[i + bit], level.alpha);
      }
    }
    bit *= 2;
  }
}
} // namespace

Family::Family(const FamilySettings & settings)
  : size(settings.size)
  , m_Settings(settings)
{
  ConvolutionWindow(size, "KernelSize");
  if (settings.seed && settings.seed->Norm() == 0)
  {
    Refuse("SeedImage holds only zeros; it must hold some other value.");
  }
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    std::vector<Line> & seeds = m_Settings.seeds[axis];
    if (settings.seed && !seeds.empty())
    {
      Refuse("Seeds is set, but so is SeedImage; set only one.");
    }
    VerifySeeds(seeds, axis);
    seeds = seeds.empty() ? std::vector<Line>{ { 1 } } : seeds;
    seedCount *= seeds.size();
    if (axis < settings.dimension)
    {
      AppendLevels(levels,
                   settings,
                   axis,
                   settings.seed ? settings.seed->window.size[axis] : static_cast<Coordinate>(seeds[0].size()));
    }
  }
  std::reverse(levels.begin(), levels.end()); // Among equals, later axes first: their halos cost the most.
  std::stable_sort(levels.begin(), levels.end(), [](const Level & a, const Level & b) { return a.delta < b.delta; });
}

Family
Family::Reordered(const AxisOrder & order) const
{
  Family family = *this;
  family.m_Order = order;
  family.size = order.Apply(size);
  for (Level & level : family.levels)
  {
    level.axis = order.PlaceOf(level.axis);
  }
  return family;
}

Kernel
Family::Seed(std::size_t number) const
{
  if (m_Settings.seed)
  {
    return m_Order.Apply(Kernel{ { {}, m_Settings.seed->window.size }, m_Settings.seed->weights });
  }
  Kernel seed{ {}, { 1 } };
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    const Line & line = m_Settings.seeds[axis][number % m_Settings.seeds[axis].size()];
    number /= m_Settings.seeds[axis].size();
    std::vector<double> product;
    for (const double factor : line)
    {
      for (const double weight : seed.weights)
      {
        product.push_back(factor * weight);
      }
    }
    seed.window.size[axis] = static_cast<Coordinate>(line.size());
    seed.weights = std::move(product);
  }
  return m_Order.Apply(std::move(seed));
}

std::vector<Coordinate>
Family::CopyStarts() const
{
  std::vector<Coordinate> starts{ 0 };
  for (const Level & level : levels)
  {
    const Coordinate step = level.delta * DenseStrides(size)[level.axis];
    for (std::size_t i = 0, count = starts.size(); i < count; ++i)
    {
      starts.push_back(starts[i] + step);
    }
  }
  return starts;
}

Kernel
Family::Weights(std::size_t kernel) const
{
  std::vector<double> coefficients(Count());
  coefficients.at(kernel) = 1;
  return { { {}, size }, Synthesize(std::move(coefficients)) };
}

std::vector<double>
Family::Project(const std::vector<double> & samples) const
{
  const std::vector<Coordinate> starts = CopyStarts();
  std::vector<double>           products(Count());
  for (std::size_t seed = 0; seed < seedCount; ++seed)
  {
    Seed(seed).ForEachTap([&](const Index & offset, double weight) {
      const double * first = samples.data() + Dot(offset, DenseStrides(size));
      for (std::size_t copy = 0; copy < starts.size(); ++copy)
      {
        products[seed * starts.size() + copy] += weight * first[starts[copy]];
      }
    });
  }
  ForEachButterfly(products, levels, [](double & first, double & second, double alpha) {
    std::tie(first, second) = std::pair(first + alpha * second, first - alpha * second);
  });
  return products;
}

std::vector<double>
Family::Synthesize(std::vector<double> coefficients) const
{
  ForEachButterfly(coefficients, levels, [](double & plus, double & minus, double alpha) {
    std::tie(plus, minus) = std::pair(plus + minus, alpha * (plus - minus));
  });
  const std::vector<Coordinate> starts = CopyStarts();
  std::vector<double>           samples(Volume(size));
  for (std::size_t seed = 0; seed < seedCount; ++seed)
  {
    Seed(seed).ForEachTap([&](const Index & offset, double weight) {
      double * first = samples.data() + Dot(offset, DenseStrides(size));
      for (std::size_t copy = 0; copy < starts.size(); ++copy)
      {
        first[starts[copy]] += weight * coefficients[seed * starts.size() + copy];
      }
    });
  }
  return samples;
}
} // namespace itk::fastfiltering
