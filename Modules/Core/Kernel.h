#pragma once

#include "Core/Box.h"

#include <vector>

namespace itk::fastfiltering
{
/** The weights of a correlation: out[x] = sum of weight(offset) * in[x + offset] over the window. */
struct Kernel
{
  Box                 window;
  std::vector<double> weights; // in raster order

  /** Calls `visit(offset, weight)` for each weight but the zeros, which are outside the window. */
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

  /** Adds a share of its magnitude to each weight, which changes the sum and keeps zeros and repeats. */
  void
  Lift(double share);

  /** The sum of the magnitudes. */
  [[nodiscard]] double
  Norm() const;

  /** Whether all weights are whole numbers that a double tells apart. */
  [[nodiscard]] bool
  IsInteger() const;
};

/** The norm of the difference over that of `exact`, or 0 for two kernels of zeros. The windows may differ. */
double
RelativeError(const Kernel & exact, const Kernel & approximate);

/** What to divide a line of weights by, so that its multiples all give the same line; 0 if all are zero.
 * With `exact`, the quotients of integers are integers. */
double
CommonFactor(const std::vector<double> & weights, bool exact);

constexpr Coordinate MaximumKernelVolume = Coordinate{ 1 } << 24;

/** The window of ITK's convolution, out[x] = sum of k[j] * in[x + floor(K/2) - j].
 * Refuses a size of zero, or one over the limit. `name` is the parameter's. */
Box
ConvolutionWindow(const Index & size, const char * name = "KernelImage");

/** The correlation that equals ITK's convolution with `samples`, in raster order. Refuses what is not finite. */
Kernel
ConvolutionKernel(const Index & size, std::vector<double> samples, const char * name = "KernelImage");

/** Divides by the sum. Refuses a sum that is zero, or within the rounding of samples with so many binary digits. */
void
Normalize(Kernel & kernel, int digits);
} // namespace itk::fastfiltering
