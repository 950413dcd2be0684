#pragma once

#include "Core/Box.h"
#include "Core/Sample.h"

#include <functional>
#include <optional>
#include <vector>

namespace itk::fastfiltering
{
/** Pixels that someone else owns. The components of a pixel are adjacent. */
struct View
{
  std::byte * data = nullptr; // the pixel at box.start
  SampleType  type = SampleType::Float;
  Coordinate  components = 1;
  Box         box;
  Index       strides{}; // in bytes; all zero if one sample stands for every pixel and component

  static View
  Dense(void * data, SampleType type, Coordinate components, const Box & box)
  {
    return {
      static_cast<std::byte *>(data), type, components, box, DenseStrides(box.size, components * TraitsOf(type).bytes)
    };
  }

  [[nodiscard]] std::byte *
  At(const Index & position) const
  {
    return data + Dot(position - box.start, strides);
  }

  /** The strides in samples, if rows of T can be used where they lie. */
  template <typename T>
  [[nodiscard]] std::optional<Index>
  StridesAs() const
  {
    Index samples = strides;
    for (Coordinate & stride : samples)
    {
      stride /= static_cast<Coordinate>(sizeof(T));
    }
    return type == SampleTypeOf<T> && samples[0] == 1 ? std::optional(samples) : std::nullopt;
  }

  [[nodiscard]] View
  Cropped(const Box & part) const
  {
    return { At(part.start), type, components, part, strides };
  }
};

/** Where the pixels of a resampled image lie, in the continuous indices of its input: pixel n is at
 * origin + sum of n[a] * axes[a]. */
struct Grid
{
  using Point = std::array<double, MaximumDimension>;

  Box                                 region;
  Point                               origin{};
  std::array<Point, MaximumDimension> axes{};
};

/** What lies outside an image. */
struct Border
{
  enum class Rule : std::uint8_t
  {
    Replicate,
    Constant,
    Periodic,
    Callback
  };

  Rule                                                                rule = Rule::Replicate;
  std::vector<double>                                                 constant; // one for each component
  std::function<double(const Index & position, Coordinate component)> callback;
};

/** An input that can be read at any position. */
struct Source
{
  View   view;   // the part of the image that is in memory
  Box    domain; // the whole image
  Border border;

  /** Scalars on the same box. Outside the mask, the input reads as zero, whatever it holds. */
  std::optional<View> mask{};
};

/** The pixels of `domain` that the engine reads to serve `wanted`, which must overlap it. */
inline Box
PixelsRead(const Box & wanted, const Box & domain, Border::Rule rule)
{
  Box read = Intersect(wanted, domain);
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    if (rule == Border::Rule::Periodic && read.size[axis] != wanted.size[axis])
    {
      read.start[axis] = domain.start[axis];
      read.size[axis] = domain.size[axis];
    }
  }
  return read;
}

/** Neither zero nor NaN, with which many programs fill the outside of a mask. */
inline bool
IsInsideMask(double value)
{
  return value < 0 || value > 0;
}
} // namespace itk::fastfiltering
