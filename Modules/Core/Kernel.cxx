#include "Core/Kernel.h"
#include "Core/Text.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace itk::fastfiltering
{
Kernel
Kernel::Padded(const Box & other) const
{
  Kernel      padded{ other, std::vector<double>(Volume(other.size)) };
  const Box   both = Intersect(window, other);
  const Index strides = DenseStrides(window.size);
  const Index otherStrides = DenseStrides(other.size);
  ForEachPosition(both, 1, [&](const Index & offset) {
    std::copy_n(&weights[Dot(offset - window.start, strides)],
                both.size[0],
                &padded.weights[Dot(offset - other.start, otherStrides)]);
  });
  return padded;
}

Coordinate
Kernel::CountTaps() const
{
  return std::count_if(weights.begin(), weights.end(), [](double weight) { return weight != 0; });
}

double
Kernel::Sum() const
{
  return std::reduce(weights.begin(), weights.end());
}

void
Kernel::AddScaledMagnitudes(double share)
{
  for (double & weight : weights)
  {
    weight += share * std::abs(weight);
  }
}

double
Kernel::Norm() const
{
  return std::transform_reduce(
    weights.begin(), weights.end(), 0.0, std::plus<>(), [](double weight) { return std::abs(weight); });
}

bool
Kernel::IsInteger() const
{
  return std::all_of(weights.begin(), weights.end(), [](double weight) {
    return std::abs(weight) < 0x1p53 && weight == std::trunc(weight);
  });
}

Kernel
Mirrored(Kernel kernel)
{
  kernel.window = Mirror(kernel.window);
  std::reverse(kernel.weights.begin(), kernel.weights.end());
  return kernel;
}

Kernel
Subtract(const Kernel & a, const Kernel & b)
{
  const Box    window = Hull(a.window, b.window);
  Kernel       result = a.Padded(window);
  const Kernel other = b.Padded(window);
  std::transform(
    result.weights.begin(), result.weights.end(), other.weights.begin(), result.weights.begin(), std::minus<>());
  return result;
}

double
RelativeError(const Kernel & exact, const Kernel & approximate)
{
  const double norm = Subtract(exact, approximate).Norm();
  return norm != 0 ? norm / exact.Norm() : 0;
}

double
CommonFactor(const std::vector<double> & weights, bool exact)
{
  const double largest = *std::max_element(weights.begin(), weights.end(), IsSmallerInMagnitude);
  if (!exact)
  {
    return largest;
  }
  std::int64_t divisor = 0;
  for (const double weight : weights)
  {
    divisor = std::gcd(divisor, static_cast<std::int64_t>(weight));
  }
  return std::copysign(static_cast<double>(divisor), largest);
}

Box
ConvolutionWindow(const Index & size, const char * name)
{
  Box    window{ {}, size };
  double volume = 1;
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    window.start[axis] = -((size[axis] - 1) / 2);
    volume *= static_cast<double>(size[axis]);
  }
  if (volume < 1 || volume > MaximumKernelVolume)
  {
    Refuse(name, " has size ", SizeText(size), "; it must have from 1 to ", MaximumKernelVolume, " pixels.");
  }
  return window;
}

Kernel
ConvolutionKernel(const Index & size, std::vector<double> samples, const char * name)
{
  const auto bad = std::find_if(samples.begin(), samples.end(), [](double value) { return !std::isfinite(value); });
  if (bad != samples.end())
  {
    Refuse(name, " holds ", *bad, " at pixel number ", bad - samples.begin(), "; every value must be finite.");
  }
  std::reverse(samples.begin(), samples.end());
  Kernel kernel{ ConvolutionWindow(size, name), std::move(samples) };
  if (!std::isfinite(kernel.Norm()))
  {
    Refuse("The magnitudes in ", name, " sum to ", kernel.Norm(), "; their sum must be finite.");
  }
  return kernel;
}

void
Normalize(Kernel & kernel, int digits)
{
  // Neumaier's summation, so that the only noise in the sum is that of the samples.
  double sum = 0;
  double lost = 0;
  for (const double weight : kernel.weights)
  {
    const double next = sum + weight;
    lost += std::abs(sum) >= std::abs(weight) ? (sum - next) + weight : (weight - next) + sum;
    sum = next;
  }
  sum += lost;

  const double noise = kernel.IsInteger() ? 0 : 8 * std::ldexp(kernel.Norm(), -std::min(digits, 53));
  if (std::abs(sum) <= noise)
  {
    Refuse("Normalize is on, but KernelImage sums to ",
           sum,
           "; the sum must exceed its rounding noise, ",
           noise,
           ", in magnitude. Turn Normalize off for such a kernel.");
  }
  for (double & weight : kernel.weights)
  {
    weight /= sum;
  }
}
} // namespace itk::fastfiltering
