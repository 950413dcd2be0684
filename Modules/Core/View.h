#pragma once

#include "Core/Box.h"
#include "Core/Sample.h"

#include <memory>
#include <optional>

namespace itk::fastfiltering
{
struct Epilogue;

/** Pixels that someone else owns. The components of a pixel are adjacent. */
struct View
{
  std::byte * data = nullptr; // the pixel at box.start
  SampleType  type = SampleType::Float;
  Coordinate  components = 1;
  Box         box;
  Index       strides{}; // in bytes; all zero if one sample stands for every pixel and component

  std::shared_ptr<const Epilogue> epilogue{}; // of a target: what RowWriter does to the results before it stores them

  static View
  Dense(void * data, SampleType type, Coordinate components, const Box & box)
  {
    return {
      static_cast<std::byte *>(data), type, components, box, DenseStrides(box.size, components * BytesOf(type))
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
    return type == SampleTypeOf<T> && samples[0] == 1 && !epilogue ? std::optional(samples) : std::nullopt;
  }

  [[nodiscard]] View
  Cropped(const Box & part) const
  {
    return { At(part.start), type, components, part, strides, epilogue };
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

/** An input that can be read at any position. */
struct Source
{
  View   view;   // the part of the image that is in memory
  Box    domain; // the whole image
  Border border;

  /** Scalars on the same box. Outside the mask, the input reads as zero, whatever it holds. */
  std::optional<View> mask{};

  /** Whether its maker has capped the values so low that spikes need no care. */
  bool isCapped = false;

  /** Whether results below the noise of an FFT must not be set to zero, since they will be divided by. */
  bool keepsFaintResults = false;

  /** Of a flattened source: the samples along the first axis that make up one pixel, which the border keeps whole. */
  Coordinate pixelSamples = 1;
};

using Boxes = std::vector<Box>;
using Sources = std::vector<Source>;
using Targets = std::vector<View>;

inline Targets
Cropped(Targets targets, const Box & part)
{
  std::for_each(targets.begin(), targets.end(), [&](View & view) { view = view.Cropped(part); });
  return targets;
}

/** A scalar view of each component of each target. */
inline Targets
ComponentsOf(const Targets & targets)
{
  Targets components;
  for (const View & target : targets)
  {
    for (Coordinate component = 0; component < target.components; ++component)
    {
      components.push_back(
        { target.data + component * BytesOf(target.type), target.type, 1, target.box, target.strides });
    }
  }
  return components;
}

/** Whether a pixel of a mask counts: it is neither zero nor NaN. Many programs fill the outside with NaN. */
inline bool
IsInsideMask(double value)
{
  return value < 0 || value > 0;
}
} // namespace itk::fastfiltering
