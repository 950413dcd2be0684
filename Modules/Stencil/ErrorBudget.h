#pragma once

#include "Core/Kernel.h"
#include "Stencil/StencilGraph.h"

#include <optional>

namespace itk::fastfiltering
{
/** What a method is asked for when it may approximate: a graph for a kernel near this one, with the same sum, that
 * reads only within its window. */
struct ErrorBudget
{
  const Kernel & kernel;
  double         tolerance; // relative to the kernel's norm
  double         slack;     // the same for what passes as rounding
  double         mostTerms; // with which a graph could still win

  /** Gives a candidate the kernel's sum, and says whether it is then within the tolerance. */
  [[nodiscard]] bool
  Admits(Kernel & candidate) const;

  [[nodiscard]] bool
  Admits(StencilGraph & candidate) const;
};

/** How a method offers its candidate to the planner. */
using Approximation = std::optional<StencilGraph> (*)(const ErrorBudget &);

/** The coarsest of `count` candidates that is admitted, found by halving. `make(0)` is the coarsest of all. */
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
