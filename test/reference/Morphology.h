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
  Apply(Array image, const Box & domain, const Box & part) const
  {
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
    return image;
  }

  std::vector<Pass> passes;
  bool              safeBorder = true;
};
} // namespace reference
