#pragma once

#include "Core/Kernel.h"
#include "Hierarchical/Lattice.h"
#include "Separable/AxisFilter.h"

#include <optional>

/** P. J. Burt, "Fast, Hierarchical Correlations with Gaussian-like Kernels". */
namespace itk::fastfiltering
{
/** The kernel parameter a that Burt found nearest to a Gaussian, or 0 for a type that has none. */
double
BestParameter(HierarchyType type);

struct GeneratorSettings : HierarchyRequest
{
  std::optional<Kernel> kernel{};                          // the user's own; a 1-D kernel serves all axes
  const char *          parameterName = "KernelParameter"; // for refusals
};

/** The generating kernel and lattice that make each level from the last. Refuses what breaks Burt's constraints. */
struct Generator
{
  Generator(const GeneratorSettings & settings, double separableSlack);

  HierarchyType           type;
  unsigned                dimension;
  Lattice                 lattice; // none for Fractional
  std::vector<AxisFilter> axes;    // the reduction along each axis, if the kernel is separable
  Kernel                  kernel;  // or else the kernel. For Even, offset p stands for p - 1/2.
};
} // namespace itk::fastfiltering
