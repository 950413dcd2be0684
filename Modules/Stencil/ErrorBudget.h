#pragma once

#include "Core/Kernel.h"
#include "Stencil/StencilGraph.h"

#include <optional>

namespace itk::fastfiltering
{
/** The limits on an approximation of `kernel`. Its stencil graph must be within the tolerance, have the same sum of
 * weights, and read only within the kernel's window. */
struct ErrorBudget
{
  const Kernel & kernel;
  double         tolerance; // relative to the kernel's norm
  double         slack;     // the relative error that counts as mere rounding
  double         mostTerms; // a graph with more terms would be slower than the best method so far

  /** Corrects the candidate's sum to the kernel's, and returns whether it is then within the tolerance. */
  [[nodiscard]] bool
  Admits(Kernel & candidate) const;

  [[nodiscard]] bool
  Admits(StencilGraph & candidate) const;
};

/** A method of approximation. It returns a graph for the planner to check, or none. */
using Approximation = std::optional<StencilGraph> (*)(const ErrorBudget &);

/** The coarsest of `count` candidates that the budget admits, found by bisection. `make(0)` is the coarsest. */
template <typename TMake>
auto
CoarsestAdmitted(const ErrorBudget & budget, std::size_t count, const TMake & make)
{
  std::optional<decltype(make(0))> best;
  for (std::size_t first = 0; first < count;)
  {
    const std::size_t trial = best ? (first + count) / 2 : count - 1; // If the finest fails, so do the others.
    auto              candidate = make(trial);
    if (budget.Admits(candidate))
    {
      best = std::move(candidate);
      count = trial;
    }
    else
    {
      first = trial + 1;
    }
  }
  return best;
}

/** The kernel that a graph correlates with. */
Kernel
ImpulseResponse(const StencilGraph & graph);
} // namespace itk::fastfiltering
