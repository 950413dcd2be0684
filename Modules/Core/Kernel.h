#pragma once

#include "Core/Box.h"

#include <cmath>
#include <vector>

namespace itk::fastfiltering
{
inline constexpr auto IsSmallerInMagnitude = [](double a, double b) { return std::abs(a) < std::abs(b); };

/** The weights of a correlation: out[x] = sum of weight(offset) * in[x + offset] over the window. */
struct Kernel
{
  Box                 window;
  std::vector<double> weights; // in raster order

  /** Calls `visit(offset, weight)` for each non-zero weight. A zero weight counts as outside the window. */
  template <typename TVisitor>
  void
  ForEachTap(const TVisitor & visit) const
  {
    auto weight = weights.begin();
    ForEachPosition(window, 0, [&](const Index & offset) {
      if (*weight != 0)
      {
        visit(offset, *weight);
      }
      ++weight;
    });
  }

  [[nodiscard]] double
  At(const Index & offset) const
  {
    return weights[Dot(offset - window.start, DenseStrides(window.size))];
  }

  /** The same kernel on a window that holds all its taps. */
  [[nodiscard]] Kernel
  Padded(const Box & other) const;

  [[nodiscard]] Coordinate
  CountTaps() const;

  [[nodiscard]] double
  Sum() const;

  /** Adds share * |weight| to each weight. The sum changes, but zeros stay zero and equal weights stay equal. */
  void
  AddScaledMagnitudes(double share);

  /** The sum of the magnitudes. */
  [[nodiscard]] double
  Norm() const;

  /** Whether all weights are integers below 2^53 in magnitude. */
  [[nodiscard]] bool
  IsInteger() const;
};

/** The kernel with the opposite offsets. */
Kernel
Mirrored(Kernel kernel);

/** a - b, on the hull of their windows. */
Kernel
Subtract(const Kernel & a, const Kernel & b);

/** |exact - approximate| / |exact| in the L1 norm, or 0 if the two are equal. The windows may differ. */
double
RelativeError(const Kernel & exact, const Kernel & approximate);

/** The divisor that normalises a line of weights, so that all multiples of the line become equal; 0 if all weights are
 * zero. With `exact`, integer weights stay integers. */
double
CommonFactor(const std::vector<double> & weights, bool exact);

constexpr Coordinate MaximumKernelVolume = Coordinate{ 1 } << 24;

/** The window of ITK's convolution, out[x] = sum of k[j] * in[x + floor(K/2) - j]. Refuses a size of zero, or one over
 * the limit, and calls the parameter `name` in the message. */
Box
ConvolutionWindow(const Index & size, const char * name = "KernelImage");

/** The correlation that equals ITK's convolution with `samples`, in raster order. Refuses what is not finite. */
Kernel
ConvolutionKernel(const Index & size, std::vector<double> samples, const char * name = "KernelImage");

/** Divides the weights by their sum. Refuses a sum that is zero to within the rounding of `digits`-bit samples. */
void
Normalize(Kernel & kernel, int digits);
} // namespace itk::fastfiltering
