#pragma once

#include "Core/Kernel.h"
#include "Stencil/StencilGraph.h"

namespace itk::fastfiltering
{
/** A kernel's offsets, grouped by their distinct coefficients (Porikli, "Reshuffling: A Fast Algorithm for Filtering
 * with Arbitrary Kernels"). Zero coefficients have no links. */
struct LinkTable
{
  explicit LinkTable(const Kernel & kernel);

  /** The percentage of coefficients that repeat another. Porikli, Eq. 7. */
  [[nodiscard]] double
  Redundancy() const;

  std::vector<double>      weights; // ascending
  std::vector<std::size_t> starts;  // group i has the links from starts[i] up to starts[i + 1]
  std::vector<Index>       links;
};

/** Single output access: sums each group, then weighs the sums. Porikli, Eq. 3. */
StencilGraph
GatherGraph(const LinkTable & table);

/** The percentage of operations saved in the paper's cost model, which predates fused multiply-adds. Porikli, Eq. 6. */
double
ModelReduction(unsigned dimension, double taps, double distinct);
} // namespace itk::fastfiltering
