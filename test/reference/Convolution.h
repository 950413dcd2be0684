#pragma once

#include "reference/Array.h"

namespace reference
{
/** The image, continued for ever by moving each coordinate, counted from the image's start, into its length. */
inline Field
Continued(const Array & image, const std::function<Coordinate(Coordinate, Coordinate)> & move)
{
  return [image, move](Index position, Coordinate component) {
    for (unsigned axis = 0; axis < MaximumDimension; ++axis)
    {
      if (!image.box.Holds(axis, position[axis]))
      {
        position[axis] = image.box.start[axis] + move(position[axis] - image.box.start[axis], image.box.size[axis]);
      }
    }
    return image(position, component);
  };
}

inline Field
Replicated(const Array & image)
{
  return Continued(image, [](Coordinate x, Coordinate length) { return std::clamp<Coordinate>(x, 0, length - 1); });
}

inline Field
Periodic(const Array & image)
{
  return Continued(image, [](Coordinate x, Coordinate length) { return (x % length + length) % length; });
}

inline Field
Reflected(const Array & image, Coordinate repeatedPixels)
{
  return Continued(image, [=](Coordinate x, Coordinate length) {
    while (length > 1 && (x < 0 || x >= length))
    {
      x = x < 0 ? -x - repeatedPixels : 2 * (length - 1) + repeatedPixels - x;
    }
    return length > 1 ? x : 0;
  });
}

inline Field
Surrounded(const Array & image, const Field & outside)
{
  return [=](const Index & position, Coordinate component) {
    return image.box.Holds(position) ? image(position, component) : outside(position, component);
  };
}

inline constexpr std::array EveryBorder{ BorderRule::Replicate,
                                         BorderRule::Reflect,
                                         BorderRule::Mirror,
                                         BorderRule::Periodic,
                                         BorderRule::Zero };

inline Field
Extended(const Array & image, BorderRule rule)
{
  if (rule == BorderRule::Reflect || rule == BorderRule::Mirror)
  {
    return Reflected(image, rule == BorderRule::Reflect ? 1 : 0);
  }
  if (rule == BorderRule::Zero)
  {
    return Surrounded(image, Constant(0));
  }
  return rule == BorderRule::Periodic ? Periodic(image) : Replicated(image);
}

/** out[x] = sum of k[j] * in[x + floor(K/2) - j], over the taps that are not zero. */
inline Array
Convolve(const Field & input, const Array & kernel, const Box & box, Coordinate components = 1)
{
  std::vector<std::pair<Index, double>> taps;
  Box                                   window{ {}, Filled(1) };
  ForEachPosition(kernel.box, 0, [&](const Index & position) {
    Index offset{};
    for (unsigned axis = 0; axis < MaximumDimension; ++axis)
    {
      offset[axis] = kernel.box.size[axis] / 2 - (position[axis] - kernel.box.start[axis]);
    }
    window = Hull(window, { offset });
    if (kernel(position) != 0)
    {
      taps.emplace_back(offset, kernel(position));
    }
  });
  const Array padded(Dilate(box, window), input, components);
  const Index strides = DenseStrides(padded.box.size, components);
  const auto  sum = [&](const Index & position, Coordinate component) {
    const Coordinate centre = Dot(position - padded.box.start, strides) + component;
    long double      total = 0;
    for (const auto & [offset, weight] : taps)
    {
      total += static_cast<long double>(weight) * padded.values[centre + Dot(offset, strides)];
    }
    return static_cast<double>(total);
  };
  return { box, sum, components };
}

inline Array
Convolve(const Array & image, const Array & kernel)
{
  return Convolve(Replicated(image), kernel, image.box, image.components);
}

/** A kernel whose value is a function of the squared distance from its middle. */
inline Array
Radial(const std::vector<Coordinate> & size, const std::function<double(double)> & profile)
{
  const Box box = MakeBox(size);
  return { box, [&](const Index & position, Coordinate) {
            double squared = 0;
            for (unsigned axis = 0; axis < MaximumDimension; ++axis)
            {
              squared += std::pow(static_cast<double>(position[axis]) - static_cast<double>(box.size[axis] - 1) / 2, 2);
            }
            return profile(squared);
          } };
}

inline Array
Ball(unsigned dimension, Coordinate radius)
{
  return Radial(std::vector<Coordinate>(dimension, 2 * radius + 1),
                [&](double squared) { return squared <= static_cast<double>(radius * radius) ? 1 : 0; });
}

inline Array
UnitNorm(const Array & kernel)
{
  return kernel.Mapped([norm = kernel.Norm()](double value) { return value / norm; });
}
} // namespace reference
