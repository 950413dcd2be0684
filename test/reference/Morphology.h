#pragma once

#include "reference/Convolution.h"

namespace reference
{
/** The greatest of in[x + k] + h(k), or the least of in[x + k] - h(k), over the offsets k of `element` whose height is
 * above minus infinity. A NaN counts for nothing. */
inline Array
Extreme(const Field & input, const Array & element, bool greatest, const Box & box, Coordinate components = 1)
{
  const double sign = greatest ? 1 : -1;
  const auto   extreme = [&](const Index & position, Coordinate component) {
    double best = -HUGE_VAL;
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
      image = Extreme(Surrounded(image, Constant(pass.outside)), pass.element, pass.greatest, box, image.components);
    }
    return image;
  }

  std::vector<Pass> passes;
  bool              safeBorder = true;
};
} // namespace reference
