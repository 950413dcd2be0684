#pragma once

#include "reference/Convolution.h"

#include <numeric>

namespace reference
{
using Physical = std::vector<double>;

struct OrientedShape
{
  unsigned order;     // 0 smooths, 1 finds edges, 2 ridges
  bool     isTangent; // whether the orientation runs along the structure
  double   across;
  double   along;
  Physical orientation;
};

/** The straight kernel, for Convolve. `place` gives the physical offset of an index. */
inline Array
OrientedKernel(const OrientedShape &                          shape,
               const Index &                                  radius,
               const std::function<Physical(const Index &)> & place,
               double                                         pixelVolume)
{
  const auto   dimension = static_cast<double>(shape.orientation.size());
  const double width = 1 / std::hypot(1 / shape.across, 1 / shape.along);
  const double crossings = shape.isTangent ? dimension - 1 : 1;
  const double mass = std::pow(2 * Pi, dimension / 2) * std::pow(width, crossings) *
                      std::pow(shape.along, dimension - crossings) / pixelVolume;
  return { Pad({}, radius), [&](const Index & index, Coordinate) {
            const Physical p = place(index);
            const double   x = std::inner_product(p.begin(), p.end(), shape.orientation.begin(), 0.0);
            const double   square = std::inner_product(p.begin(), p.end(), p.begin(), 0.0);
            const double   off = (shape.isTangent ? square - x * x : x * x) / (width * width);
            const double   gaussian =
              std::exp(-(off + (square - off * width * width) / (shape.along * shape.along)) / 2) / mass;
            const double ridge = (crossings - off) * std::exp2(1 + crossings / 2) / crossings;
            return gaussian < 1e-12
                     ? 0
                     : gaussian * std::array{ 1.0, -std::sqrt(2 * Pi) * x / width, ridge }.at(shape.order);
          } };
}
} // namespace reference
