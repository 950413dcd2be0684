#include "Reshuffling/Coarsening.h"
#include "Reshuffling/SharedSums.h"

#include <cmath>

namespace itk::fastfiltering
{
namespace
{
double
Peak(const Kernel & kernel)
{
  return std::abs(CommonFactor(kernel.weights, false));
}

Kernel
Trimmed(Kernel kernel, double least)
{
  std::replace_if(
    kernel.weights.begin(), kernel.weights.end(), [&](double weight) { return std::abs(weight) < least; }, 0.0);
  return kernel;
}

/** Uniform bins, with each weight replaced by its bin's mean. Quantize errs a little less, but is too slow here. */
Kernel
QuantizedUniformly(Kernel kernel, std::size_t steps)
{
  const double peak = Peak(kernel);
  const auto   levelOf = [&](double weight) { return steps + std::lround(weight / peak * static_cast<double>(steps)); };
  std::vector<double> sums(2 * steps + 1);
  std::vector<double> counts(sums.size());
  for (const double weight : kernel.weights)
  {
    sums[levelOf(weight)] += weight;
    ++counts[levelOf(weight)];
  }
  sums[steps] = 0;
  for (double & weight : kernel.weights)
  {
    weight = sums[levelOf(weight)] / counts[levelOf(weight)];
  }
  return kernel;
}
} // namespace

std::optional<StencilGraph>
TrimmedGraph(const ErrorBudget & budget)
{
  constexpr std::size_t       thresholds = 256; // a fifth of an octave apart
  const double                peak = Peak(budget.kernel);
  const std::optional<Kernel> trimmed = CoarsestAdmitted(budget, thresholds, [&](std::size_t number) {
    return Trimmed(budget.kernel, peak * std::exp2(-0.2 * static_cast<double>(number)));
  });
  if (!trimmed || trimmed->CountTaps() == budget.kernel.CountTaps())
  {
    return std::nullopt;
  }
  return SharedSumsGraph(*trimmed, Multiples::Real, budget.mostTerms);
}

std::optional<StencilGraph>
QuantizedGraph(const ErrorBudget & budget)
{
  constexpr std::size_t       mostSteps = 64; // Finer steps leave hardly any runs of equal weights.
  const std::optional<Kernel> quantized = CoarsestAdmitted(
    budget, mostSteps, [&](std::size_t number) { return QuantizedUniformly(budget.kernel, number + 1); });
  return quantized ? SharedSumsGraph(*quantized, Multiples::Real, budget.mostTerms) : std::nullopt;
}
} // namespace itk::fastfiltering
