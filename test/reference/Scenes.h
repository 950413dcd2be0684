#pragma once

#include "reference/Dice.h"

/** Images and patterns for the tests of matching. */
namespace reference
{
/** Whole numbers: waves and noise on an offset, with a flat part, and at times a spike or a NaN. */
inline Array
Scene(Dice & dice, const Box & box, unsigned seed)
{
  const auto offset = static_cast<double>(dice(0, 1) * 60000);
  const auto waves = static_cast<double>(dice(0, 2) * 30);
  const auto noise = static_cast<double>(dice(0, 2) * dice(0, 7));
  const Box  flat = dice.PartOf(box);
  Array      scene(box, [&](const Index & p, Coordinate) {
    const double phase = 0.11 * static_cast<double>(p[0]) + 0.17 * static_cast<double>(p[1] + p[2]);
    return offset + (flat.Holds(p) ? 3 : std::round(waves * std::sin(phase)) + Noise(0, noise, seed)(p, 0));
  });
  scene(dice.PartOf(box).start) = std::array{ offset, offset, 1e6, 0x1p100, std::nan(""), HUGE_VAL }.at(dice(0, 5));
  return scene;
}

/** A noisy cut of an image. At times it has NaN outside a ball, or at random pixels, for a mask. */
inline Array
CutPattern(Dice & dice, const Array & image, Coordinate mostPixels)
{
  Box cut = dice.PartOf(image.box);
  while (Volume(cut.size) > mostPixels)
  {
    cut = dice.PartOf(cut);
  }
  const auto       noise = static_cast<double>(dice(0, 1) * dice(0, 20));
  const Coordinate mask = dice(0, 3);
  const Index      middle = Middle(cut, Filled(1)).start;
  return { cut, [&](const Index & p, Coordinate) {
            double square = 0;
            for (unsigned axis = 0; axis < MaximumDimension; ++axis)
            {
              square +=
                std::pow(2.0 * static_cast<double>(p[axis] - middle[axis]) / static_cast<double>(cut.size[axis]), 2);
            }
            const bool isOutside = mask == 0 ? square > 1 : mask == 1 && square > 0 && Noise(0, 2, 5)(p, 0) == 0;
            return isOutside ? NAN : (std::abs(image(p)) < 1e5 ? image(p) : 0) + Noise(-noise, noise, 7)(p, 0);
          } };
}

/** Smooth, with slopes in all directions, at any place between the pixels. */
inline double
Waves(double x, double y, double z = 0)
{
  return 100 + 30 * std::sin(0.45 * x + 0.1 * y) + 30 * std::cos(0.4 * y - 0.15 * z - 0.13 * x) +
         20 * std::sin(0.5 * z + 0.21 * x + 0.29 * y) + 25 * std::sin(0.002 * x * y + 0.05 * x);
}
} // namespace reference
