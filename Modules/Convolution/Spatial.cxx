#include "Convolution/Spatial.h"

#include <algorithm>
#include <cmath>

namespace itk::fastfiltering
{
namespace
{
using Factors = std::array<std::vector<double>, MaximumDimension>;

/** The lines through the largest weight, scaled so that their product gives that weight. */
Factors
Factorize(const Kernel & kernel, bool exact)
{
  Index  pivot = kernel.window.start;
  double largest = 0;
  kernel.ForEachTap([&](const Index & offset, double weight) {
    if (std::abs(weight) > largest)
    {
      largest = std::abs(weight);
      pivot = offset;
    }
  });

  Factors factors;
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    Index offset = pivot;
    for (offset[axis] = kernel.window.start[axis]; offset[axis] < kernel.window.End(axis); ++offset[axis])
    {
      factors[axis].push_back(kernel.At(offset));
    }
  }
  for (unsigned axis = 1; axis < MaximumDimension && largest > 0; ++axis)
  {
    const double common = CommonFactor(factors[axis], exact);
    for (double & weight : factors[axis])
    {
      weight /= common;
    }
    for (double & weight : factors[0])
    {
      weight /= factors[axis][pivot[axis] - kernel.window.start[axis]];
    }
  }
  return factors;
}

bool
Matches(const Factors & factors, const Kernel & kernel, double slack)
{
  const double allowed = slack * kernel.Norm();
  double       error = 0;
  const Box    box{ {}, kernel.window.size };
  Index        position{};
  for (const double weight : kernel.weights)
  {
    double product = 1;
    for (unsigned axis = 0; axis < MaximumDimension; ++axis)
    {
      product *= factors[axis][position[axis]];
    }
    error += std::abs(product - weight);
    if (error > allowed || (product == 0) != (weight == 0))
    {
      return false;
    }
    box.Next(position);
  }
  return true;
}
} // namespace

Network
DirectNetwork(const Kernel & kernel)
{
  std::vector<Term> terms;
  terms.reserve(kernel.CountTaps());
  kernel.ForEachTap([&](const Index & offset, double weight) { terms.push_back({ InputBuffer, offset, weight }); });
  Network network;
  network.Add(std::move(terms));
  return network;
}

std::optional<Network>
SeparableNetwork(const Kernel & kernel, const Precision & precision)
{
  if (kernel.CountTaps() == 0)
  {
    return DirectNetwork(kernel);
  }
  const Factors factors = Factorize(kernel, precision.IsExact());
  if (!Matches(factors, kernel, precision.KernelSlack()))
  {
    return std::nullopt;
  }
  // From the last axis to the first, so that only the input keeps whole planes.
  Network network;
  Buffer  buffer = InputBuffer;
  for (unsigned axis = MaximumDimension; axis-- > 0;)
  {
    if (axis == 0 || kernel.window.start[axis] != 0 || factors[axis] != std::vector<double>{ 1 })
    {
      buffer = network.AddAxisPass(buffer, axis, kernel.window.start[axis], factors[axis]);
    }
  }
  return network;
}
} // namespace itk::fastfiltering
