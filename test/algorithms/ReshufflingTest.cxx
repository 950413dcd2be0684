// The figures are those of Porikli, "Reshuffling: A Fast Algorithm for Filtering with Arbitrary Kernels".
#include "algorithms/Harness.h"
#include "Reshuffling/Links.h"
#include "Reshuffling/Quantizer.h"
#include "Reshuffling/Scatter.h"
#include "Stencil/StencilOperator.h"

namespace reference
{
namespace
{
Kernel
Gaussian21()
{
  return ToKernel(UnitNorm(Radial({ 21, 21 }, [](double squared) { return std::exp(-squared / (2 * 3.5 * 3.5)); })));
}

TEST(LinkTable, GroupsOffsetsByCoefficientAndOmitsZeros)
{
  const LinkTable table(ToKernel(Row({ 2, 0, 5, 2, 2 })));
  EXPECT_EQ(table.weights, (std::vector<double>{ 2, 5 }));
  EXPECT_EQ(table.starts, (std::vector<std::size_t>{ 0, 3, 4 }));
  EXPECT_EQ(table.links, (std::vector<Index>{ { -2 }, { -1 }, { 2 }, { 0 } }));
  EXPECT_DOUBLE_EQ(table.Redundancy(), 50);
}

TEST(LinkTable, SymmetryGuaranteesRedundancy)
{
  const auto redundancy = [](const std::function<Coordinate(Coordinate, Coordinate)> & orbit) {
    return LinkTable(ToKernel({ MakeBox({ 21, 21 }, { -10, -10 }),
                                [&](const Index & p, Coordinate) { return 1 + orbit(p[0], p[1]); } }))
      .Redundancy();
  };
  EXPECT_NEAR(redundancy([](auto x, auto y) { return std::abs(x + 21 * y); }), 49.9, 0.05);
  EXPECT_NEAR(redundancy([](auto x, auto y) { return std::abs(x) + 21 * std::abs(y); }), 72.6, 0.05);
  EXPECT_NEAR(redundancy([](auto x, auto y) {
                return std::min(std::abs(x), std::abs(y)) + 21 * std::max(std::abs(x), std::abs(y));
              }),
              85.0,
              0.05);
}

TEST(Reshuffling, ScatterAndGatherEqualTheDefinitionOnIntegers)
{
  const Array     image(MakeBox({ 33, 14, 6 }), Noise(0, 255));
  const Array     kernel(MakeBox({ 5, 4, 3 }), Noise(-2, 2));
  const Workload  workload{ SampleType::UInt8, SampleType::Int32, image.box.size };
  const Precision precision(workload, kernel.Norm(), true);
  const LinkTable table(ToKernel(kernel));
  for (const OperatorPointer & plan :
       { PlanStencil(GatherGraph(table), workload, precision), PlanScatter(table, workload, precision) })
  {
    EXPECT_TRUE(Agree(RunPlan(*plan, workload, image, image.box), Convolve(image, kernel)));
  }
}

TEST(Reshuffling, CostModelGivesTable2)
{
  EXPECT_NEAR(ModelReduction(2, 441, 8), 40.3, 0.05);   // Gaussian
  EXPECT_NEAR(ModelReduction(2, 441, 10), 40.1, 0.05);  // symmetric
  EXPECT_NEAR(ModelReduction(2, 441, 32), 38.2, 0.05);  // Gabor
  EXPECT_NEAR(ModelReduction(2, 441, 37), 37.7, 0.05);  // sinc
  EXPECT_NEAR(ModelReduction(2, 441, 1), 40.88, 0.005); // The most possible: the edge's 41.5 cannot be had.
}

TEST(Reshuffling, CostModelGivesFigure6a)
{
  const auto reduction = [](unsigned dimension) {
    return ModelReduction(dimension, std::pow(21, dimension), 0.02 * std::pow(21, dimension));
  };
  EXPECT_NEAR(reduction(1), 43, 1);
  EXPECT_NEAR(reduction(2), 40.5, 1);
  EXPECT_NEAR(reduction(3), 37, 1);
}

double
SquaredDistance(const std::vector<double> & a, const std::vector<double> & b)
{
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i)
  {
    sum += (a[i] - b[i]) * (a[i] - b[i]);
  }
  return sum;
}

/** The least squared error over every way to cut the sorted values from `first` on into so many groups. */
double
BestError(const std::vector<double> & sorted, std::size_t first, std::size_t groups)
{
  if (first == sorted.size() || groups == 0)
  {
    return first == sorted.size() ? 0 : HUGE_VAL;
  }
  double best = HUGE_VAL;
  double sum = 0;
  double squares = 0;
  for (std::size_t last = first; last < sorted.size(); ++last)
  {
    sum += sorted[last];
    squares += sorted[last] * sorted[last];
    best = std::min(
      best, squares - sum * sum / static_cast<double>(last - first + 1) + BestError(sorted, last + 1, groups - 1));
  }
  return best;
}

TEST(Quantizer, EqualsExhaustiveSearch)
{
  for (unsigned seed = 0, cases = Cases(40); seed < cases; ++seed)
  {
    const Kernel        kernel = ToKernel({ MakeBox({ 16 }), Noise(1, 30, seed) });
    std::vector<double> sorted = kernel.weights;
    std::sort(sorted.begin(), sorted.end());
    const std::size_t levels = 1 + seed % 5;
    const Kernel      quantized = Quantize(kernel, levels);
    EXPECT_EQ(LinkTable(quantized).weights.size(), levels);
    EXPECT_NEAR(SquaredDistance(quantized.weights, kernel.weights), BestError(sorted, 0, levels), 1e-9);
  }
}

TEST(Quantizer, KeepsZerosAndTheSum)
{
  EXPECT_EQ(Quantize(ToKernel(Row({ 0, 1, 2, 0, 10, 12 })), 2).weights,
            ToKernel(Row({ 0, 1.5, 1.5, 0, 11, 11 })).weights);
  EXPECT_EQ(Quantize(Gaussian21(), 441).weights, Gaussian21().weights);
  EXPECT_NEAR(LinkTable(Quantize(Gaussian21(), 5)).Redundancy(), 98.9, 0.05);
}

TEST(Quantizer, SomeInputAttainsTheErrorBound)
{
  const Kernel exact = Gaussian21();
  const Kernel quantized = Quantize(exact, 5);
  double       worst = 0;
  for (std::size_t i = 0; i < exact.weights.size(); ++i)
  {
    worst += std::max(0.0, 255 * (quantized.weights[i] - exact.weights[i]));
  }
  EXPECT_NEAR(ErrorBound(exact, quantized, { 0, 255 }), 25.2, 0.05);
  EXPECT_NEAR(ErrorBound(exact, quantized, { 0, 255 }), worst, 1e-9);
}
} // namespace
} // namespace reference
