#pragma once

#include "Core/Box.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <random>
#include <vector>

namespace reference
{
using namespace itk::fastfiltering;

/** A value at every position and component. */
using Field = std::function<double(const Index &, Coordinate)>;

/** Once this is inlined, GCC 15 warns of reads past the vectors that cannot happen. */
[[gnu::noinline]] inline Box
MakeBox(const std::vector<Coordinate> & size, const std::vector<Coordinate> & start = {})
{
  Box box;
  for (std::size_t axis = 0; axis < MaximumDimension; ++axis)
  {
    box.size[axis] = axis < size.size() ? size[axis] : 1;
    box.start[axis] = axis < start.size() ? start[axis] : 0;
  }
  return box;
}

/** The same length on so many axes, and 0 on the others. */
inline Index
Radius(unsigned dimension, Coordinate length)
{
  Index radius{};
  std::fill_n(radius.begin(), dimension, length);
  return radius;
}

/** The bounding box of the positions times a ratio. */
inline Box
Scaled(Box box, Coordinate ratio)
{
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    box = box.With(axis, { ratio * box.start[axis], ratio * (box.End(axis) - 1) });
  }
  return box;
}

/** An image of doubles, with nothing clever about it. */
struct Array
{
  Array(const Box & where, std::vector<double> samples)
    : box(where)
    , components(static_cast<Coordinate>(samples.size()) / Volume(where.size))
    , values(std::move(samples))
  {}

  Array(const Box & where, const Field & field, Coordinate count = 1)
    : box(where)
    , components(count)
  {
    ForEachPosition(box, 0, [&](const Index & position) {
      for (Coordinate component = 0; component < components; ++component)
      {
        values.push_back(field(position, component));
      }
    });
  }

  double &
  operator()(const Index & position, Coordinate component = 0)
  {
    return values.at(Dot(position - box.start, DenseStrides(box.size, components)) + component);
  }

  double
  operator()(const Index & position, Coordinate component = 0) const
  {
    return values.at(Dot(position - box.start, DenseStrides(box.size, components)) + component);
  }

  [[nodiscard]] Array
  Cropped(const Box & part) const
  {
    return { part, std::cref(*this), components };
  }

  [[nodiscard]] Array
  Mapped(const std::function<double(double)> & map) const
  {
    Array mapped = *this;
    std::transform(values.begin(), values.end(), mapped.values.begin(), map);
    return mapped;
  }

  [[nodiscard]] double
  Norm() const
  {
    double norm = 0;
    for (const double value : values)
    {
      norm += std::abs(value);
    }
    return norm;
  }

  [[nodiscard]] double
  Peak() const
  {
    double peak = 0;
    for (const double value : values)
    {
      peak = std::isfinite(value) ? std::max(peak, std::abs(value)) : peak;
    }
    return peak;
  }

  Box                 box;
  Coordinate          components;
  std::vector<double> values;
};

inline Array
Row(std::vector<double> values)
{
  const Box box = MakeBox({ static_cast<Coordinate>(values.size()) });
  return { box, std::move(values) };
}

inline Field
Constant(double value)
{
  return [value](const Index &, Coordinate) { return value; };
}

/** Whole numbers from `low` to `high` that depend on the position alone. */
inline Field
Noise(double low, double high, std::uint64_t seed = 0)
{
  return [=](const Index & position, Coordinate component) {
    std::uint64_t state = seed * 1000 + static_cast<std::uint64_t>(component) + 1;
    for (const Coordinate coordinate : position)
    {
      state =
        (state ^ (state >> 29U) ^ static_cast<std::uint64_t>(coordinate)) * 6364136223846793005U + 1442695040888963407U;
    }
    return low + std::floor(std::ldexp(static_cast<double>(state >> 11U), -53) * (high - low + 1));
  };
}

/** What a pixel of type T holds when it is given `value`: rounded to nearest, and clamped. */
template <typename T>
double
AsPixel(double value)
{
  using Limits = std::numeric_limits<T>;
  if constexpr (Limits::is_integer)
  {
    return std::isnan(value) ? 0
                             : std::clamp(std::nearbyint(value),
                                          static_cast<double>(Limits::lowest()),
                                          static_cast<double>(Limits::max()));
  }
  else
  {
    return static_cast<double>(static_cast<T>(value));
  }
}

/** Whether two arrays have one box, and values within `tolerance`. Values that are not finite match one another. */
inline testing::AssertionResult
Agree(const Array & actual, const Array & expected, double tolerance = 0)
{
  if (actual.box.start != expected.box.start || actual.box.size != expected.box.size ||
      actual.components != expected.components)
  {
    return testing::AssertionFailure() << "the box is " << SizeText(actual.box.size) << " at "
                                       << testing::PrintToString(actual.box.start) << ", not "
                                       << SizeText(expected.box.size) << " at "
                                       << testing::PrintToString(expected.box.start);
  }
  for (std::size_t i = 0; i < actual.values.size(); ++i)
  {
    const double a = actual.values[i];
    const double b = expected.values[i];
    if (!(std::abs(a - b) <= tolerance) && (std::isfinite(a) || std::isfinite(b)))
    {
      return testing::AssertionFailure() << "sample " << i << " of " << SizeText(actual.box.size) << " is " << a
                                         << ", not " << b << " within " << tolerance;
    }
  }
  return testing::AssertionSuccess();
}

/** Whether `action` throws an exception of type T whose message holds each of the words. */
template <typename T>
testing::AssertionResult
Refuses(const std::function<void()> & action, const std::vector<std::string> & words)
{
  try
  {
    action();
  }
  catch (const T & error)
  {
    for (const std::string & word : words)
    {
      if (std::string(error.what()).find(word) == std::string::npos)
      {
        return testing::AssertionFailure() << "'" << word << "' is not in: " << error.what();
      }
    }
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << "nothing was thrown; expected a message with '" << words.front() << "'";
}
} // namespace reference
