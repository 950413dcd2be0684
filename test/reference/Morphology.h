#pragma once

#include "reference/Convolution.h"

namespace reference
{
/** The greatest of in[x + k] + h(k), or the least of in[x + k] - h(k), over the offsets k of `element` whose height is
 * above minus infinity. A NaN counts for nothing, so a window of nothing else gives NaN. */
inline Array
Extreme(const Field & input, const Array & element, bool greatest, const Box & box, Coordinate components = 1)
{
  const double sign = greatest ? 1 : -1;
  const auto   extreme = [&](const Index & position, Coordinate component) {
    double best = std::nan("");
    ForEachPosition(element.box, 0, [&](const Index & offset) {
      if (element(offset) > -HUGE_VAL)
      {
        best = std::fmax(best, sign * input(position + offset, component) + element(offset));
      }
    });
    return sign * best;
  };
  return { box, extreme, components };
}

inline Array
Mirrored(const Array & element)
{
  return { Mirror(element.box), std::vector(element.values.rbegin(), element.values.rend()) };
}

/** The value at a rank among the numbers in[x + k], for the offsets k at which `members` is not 0. */
inline Array
Ranked(const Field & input, const Array & members, double rank, const Box & box, Coordinate components = 1)
{
  const auto pick = [&](const Index & position, Coordinate component) {
    std::vector<double> numbers;
    ForEachPosition(members.box, 0, [&](const Index & offset) {
      if (const double value = members(offset) != 0 ? input(position + offset, component) : std::nan("");
          !std::isnan(value))
      {
        numbers.push_back(value);
      }
    });
    std::sort(numbers.begin(), numbers.end());
    const auto place = static_cast<std::size_t>(rank * static_cast<double>(numbers.size()) + 1e-9);
    return numbers.empty() ? std::nan("") : numbers[std::min(place, numbers.size() - 1)];
  };
  return { box, pick, components };
}

/** A pixel is foreground if any in[x - k] is, or for an erosion if all are. */
inline Array
BinaryMorphed(const BinaryRequest & request, const Array & image, const Array & members, const Box & box)
{
  const auto foreground = request.foreground.As<double>();
  const auto pixel = [&](const Index & position, Coordinate component) {
    bool any = false;
    bool all = true;
    ForEachPosition(members.box, 0, [&](const Index & offset) {
      if (const Index other = position - offset; members(offset) != 0)
      {
        const bool isForeground =
          image.box.Holds(other) ? image(other, component) == foreground : request.boundaryIsForeground;
        any = any || isForeground;
        all = all && isForeground;
      }
    });
    const double label = image(position, component);
    const double other = label == foreground ? request.background.As<double>() : label;
    const bool   isSet = request.operation == Operation::Erode ? all : any;
    return isSet ? foreground : other;
  };
  return { box, pixel, image.components };
}

/** A dilation, an erosion, or one after the other. */
struct Morphing
{
  struct Pass
  {
    Array  element;
    bool   greatest;
    double outside;
    bool   outsideCounts = false; // or else it is the result only of windows that miss the image
  };

  /** `image` holds what `part` needs of `domain`. */
  [[nodiscard]] Array
  Apply(const Array & input, const Box & domain, const Box & part) const
  {
    Array image = input;
    for (const Pass & pass : passes)
    {
      Box box = part;
      if (&pass != &passes.back())
      {
        box = Dilate(part, passes.back().element.box);
        box = safeBorder ? box : Intersect(box, domain);
      }
      const auto extreme = [&](const Array & pixels, double outside) {
        return Extreme(Surrounded(pixels, Constant(outside)), pass.element, pass.greatest, box, pixels.components);
      };
      const Array result = extreme(image, pass.outsideCounts ? pass.outside : std::nan(""));
      const Array reached = extreme({ image.box, Constant(1) }, pass.outsideCounts ? 1 : std::nan(""));
      const auto  pixel = [&](const Index & position, Coordinate component) {
        return std::isnan(reached(position, 0)) ? pass.outside : result(position, component);
      };
      image = { box, pixel, image.components };
    }
    const auto difference = [&](const Index & position, Coordinate component) {
      // Where a window misses the image, a closing is the greatest number, which an infinite pixel still exceeds.
      const double closed = image(position, component) - input(position, component);
      return std::max(passes[0].greatest ? closed : -closed, 0.0);
    };
    return isTopHat ? Array(part, difference, image.components) : image;
  }

  std::vector<Pass> passes;
  bool              safeBorder = true;
  bool              isTopHat = false;
};
} // namespace reference
