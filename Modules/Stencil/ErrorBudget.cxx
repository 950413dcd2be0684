#include "Stencil/ErrorBudget.h"

#include <cmath>
#include <utility>

namespace itk::fastfiltering
{
namespace
{
/** The fraction of its magnitude to add to each term, so that `sum` becomes the kernel's sum. None if that would exceed
 * the tolerance. */
std::optional<double>
Correction(const ErrorBudget & budget, double sum, double magnitudes)
{
  const double deficit = budget.kernel.Sum() - sum;
  if (std::abs(deficit) < budget.tolerance * magnitudes)
  {
    return deficit / magnitudes;
  }
  return std::abs(deficit) <= budget.slack * budget.kernel.Norm() ? std::optional(0.0) : std::nullopt;
}
} // namespace

bool
ErrorBudget::Admits(Kernel & candidate) const
{
  const std::optional<double> share = Correction(*this, candidate.Sum(), candidate.Norm());
  if (!share)
  {
    return false;
  }
  candidate.AddScaledMagnitudes(*share);
  return RelativeError(kernel, candidate) <= tolerance;
}

bool
ErrorBudget::Admits(StencilGraph & candidate) const
{
  // Only the last stage is corrected, so that the others keep their symmetries.
  std::vector<double> sums{ 1 };
  std::vector<Term>   terms;
  double              magnitudes = 0;
  for (const Stage & stage : candidate.Stages())
  {
    double sum = magnitudes = 0;
    terms = stage.Terms();
    for (const Term & term : terms)
    {
      sum += term.weight * sums[term.source];
      magnitudes += std::abs(term.weight * sums[term.source]);
    }
    sums.push_back(sum);
  }
  const std::optional<double> share = Correction(*this, sums.back(), magnitudes);
  if (!share)
  {
    return false;
  }
  for (Term & term : terms)
  {
    term.weight += *share * std::copysign(term.weight, sums[term.source]);
  }
  candidate.ReplaceLast(std::move(terms));
  return RelativeError(kernel, ImpulseResponse(candidate)) <= tolerance;
}

Kernel
ImpulseResponse(const StencilGraph & graph)
{
  std::vector<Kernel> responses{ { {}, { 1 } } };
  for (const Stage & stage : graph.Stages())
  {
    std::optional<Box> window;
    for (const Stage::Read & read : stage.reads)
    {
      const Box reached = Dilate(responses[read.source].window, read.window);
      window = Hull(window.value_or(reached), reached);
    }
    Kernel sum{ window.value_or(Box{}), {} };
    sum.weights.resize(Volume(sum.window.size));

    const Index                                strides = DenseStrides(sum.window.size);
    std::vector<std::pair<Coordinate, double>> taps; // of one source, as offsets in the weights of `sum`
    Buffer                                     source = responses.size();
    for (const Term & term : stage.Terms())
    {
      if (std::exchange(source, term.source) != term.source)
      {
        taps.clear();
        responses[source].ForEachTap(
          [&](const Index & offset, double weight) { taps.emplace_back(Dot(offset, strides), weight); });
      }
      const Coordinate shift = Dot(term.offset - sum.window.start, strides);
      for (const auto & [place, weight] : taps)
      {
        sum.weights[place + shift] += term.weight * weight;
      }
    }
    responses.push_back(std::move(sum));
  }
  return std::move(responses.back());
}
} // namespace itk::fastfiltering
