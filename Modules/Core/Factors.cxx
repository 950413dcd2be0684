#include "Core/Factors.h"

#include <cmath>

namespace itk::fastfiltering
{
namespace
{
/** The lines through the largest weight, scaled so that their product gives that weight. */
Factors
PivotLines(const Kernel & kernel, bool exact)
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

std::optional<Factors>
Factorize(const Kernel & kernel, bool exact, double slack)
{
  Factors factors = PivotLines(kernel, exact);
  return Matches(factors, kernel, slack) ? std::optional(std::move(factors)) : std::nullopt;
}
} // namespace itk::fastfiltering
