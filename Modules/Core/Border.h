#pragma once

#include "Core/Box.h"

namespace itk::fastfiltering
{
/** Whether the image repeats for ever under a rule, and does not end in a constant. */
constexpr bool
Repeats(BorderRule rule)
{
  return rule != BorderRule::Replicate && rule != BorderRule::Zero;
}

/** The period with which an axis of this length repeats. */
constexpr Coordinate
PeriodOf(Coordinate length, BorderRule rule)
{
  return rule == BorderRule::Periodic ? length
                                      : std::max<Coordinate>(2 * length - (rule == BorderRule::Mirror ? 2 : 0), 1);
}

/** The domain of a signal that is known everywhere, so that no border rule ever applies to it. */
constexpr Interval Unbounded{ -(Coordinate{ 1 } << 54), Coordinate{ 1 } << 54 };

/** The pixel of `domain` whose value is found at a coordinate. Under Zero no pixel is, and this gives the nearest. */
inline Coordinate
PixelAt(Coordinate coordinate, const Interval & domain, BorderRule rule)
{
  if (!Repeats(rule) || domain.Holds(coordinate))
  {
    return domain.Clamp(coordinate);
  }
  const Coordinate period = PeriodOf(domain.Size(), rule);
  const Coordinate place = Modulo(coordinate - domain.first, period);
  return domain.first + (place < domain.Size() ? place : period - place - (rule == BorderRule::Reflect ? 1 : 0));
}

/** The smallest interval that holds PixelAt of every coordinate in `wanted`. */
inline Interval
PixelsRead(const Interval & wanted, const Interval & domain, BorderRule rule)
{
  if (!Repeats(rule) || (domain.Holds(wanted.first) && domain.Holds(wanted.last)))
  {
    return domain.Clamp(wanted);
  }
  const Coordinate first = PixelAt(wanted.first, domain, rule);
  const Coordinate last = PixelAt(wanted.last, domain, rule);
  const auto       passes = [&](Coordinate end) {
    return Modulo(end - wanted.first, PeriodOf(domain.Size(), rule)) < wanted.Size();
  };
  return { passes(domain.first) ? domain.first : std::min(first, last),
           passes(domain.last) ? domain.last : std::max(first, last) };
}

inline Box
PixelsRead(Box wanted, const Box & domain, BorderRule rule)
{
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    wanted = wanted.With(axis, PixelsRead(wanted.Along(axis), domain.Along(axis), rule));
  }
  return wanted;
}
} // namespace itk::fastfiltering
