#pragma once

#include "FastFilteringDetail/Types.h"

#include <algorithm>
#include <limits>
#include <string>

namespace itk::fastfiltering
{

/** Sums are made this many rows at a time, so that a loaded vector can serve several of them. */
constexpr std::ptrdiff_t BandHeight = 4;

constexpr double Pi = 3.14159265358979323846;

constexpr Index
Filled(Coordinate value)
{
  Index index{};
  for (Coordinate & coordinate : index)
  {
    coordinate = value;
  }
  return index;
}

inline Index
operator+(Index a, const Index & b)
{
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    a[axis] += b[axis];
  }
  return a;
}

inline Index
operator-(Index a, const Index & b)
{
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    a[axis] -= b[axis];
  }
  return a;
}

inline Index
operator*(Index a, const Index & b)
{
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    a[axis] *= b[axis];
  }
  return a;
}

inline Index
operator/(Index a, const Index & b)
{
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    a[axis] = b[axis] == 1 ? a[axis] : a[axis] / b[axis];
  }
  return a;
}

inline Coordinate
Dot(const Index & a, const Index & b)
{
  Coordinate sum = 0;
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    sum += a[axis] * b[axis];
  }
  return sum;
}

inline bool
PrecedesInRaster(const Index & a, const Index & b)
{
  return std::lexicographical_compare(a.rbegin(), a.rend(), b.rbegin(), b.rend());
}

inline Coordinate
Volume(const Index & size)
{
  Coordinate volume = 1;
  for (const Coordinate length : size)
  {
    volume *= length;
  }
  return volume;
}

/** The strides of a dense array whose first axis is the fastest. */
inline Index
DenseStrides(const Index & size, Coordinate first = 1)
{
  Index strides{ first };
  for (unsigned axis = 1; axis < MaximumDimension; ++axis)
  {
    strides[axis] = strides[axis - 1] * size[axis - 1];
  }
  return strides;
}

/** The remainder in [0, divisor), also of a negative number. */
constexpr Coordinate
Modulo(Coordinate value, Coordinate divisor)
{
  const Coordinate remainder = value % divisor;
  return remainder < 0 ? remainder + divisor : remainder;
}

constexpr Coordinate
FloorDivide(Coordinate value, Coordinate divisor)
{
  return (value - Modulo(value, divisor)) / divisor;
}

constexpr Coordinate
CeilDivide(Coordinate value, Coordinate divisor)
{
  return -FloorDivide(-value, divisor);
}

constexpr Coordinate
RoundUp(Coordinate value, Coordinate multiple)
{
  return CeilDivide(value, multiple) * multiple;
}

constexpr Coordinate
NextPowerOfTwo(Coordinate value)
{
  Coordinate power = 1;
  while (power < value)
  {
    power *= 2;
  }
  return power;
}

/** An odd multiple spreads the rows of a buffer over the sets of the cache. */
constexpr Coordinate
RoundUpToOdd(Coordinate value, Coordinate multiple)
{
  return (CeilDivide(value, multiple) | 1) * multiple;
}

/** The coordinates from `first` to `last`, both included. */
struct Interval
{
  Coordinate first;
  Coordinate last;

  [[nodiscard]] Coordinate
  Size() const
  {
    return last - first + 1;
  }

  [[nodiscard]] Coordinate
  Clamp(Coordinate coordinate) const
  {
    return std::clamp(coordinate, first, last);
  }

  [[nodiscard]] bool
  Holds(Coordinate coordinate) const
  {
    return coordinate >= first && coordinate <= last;
  }

  [[nodiscard]] Interval
  Clamp(const Interval & other) const
  {
    return { Clamp(other.first), Clamp(other.last) };
  }
};

inline Interval
Hull(const Interval & a, const Interval & b)
{
  return { std::min(a.first, b.first), std::max(a.last, b.last) };
}

/** A rectangle of pixels, or of offsets between pixels. */
struct Box
{
  Index start{};
  Index size = Filled(1);

  bool
  operator!=(const Box & other) const
  {
    return start != other.start || size != other.size;
  }

  [[nodiscard]] Coordinate
  End(unsigned axis) const
  {
    return start[axis] + size[axis];
  }

  [[nodiscard]] Interval
  Along(unsigned axis) const
  {
    return { start[axis], End(axis) - 1 };
  }

  [[nodiscard]] Box
  With(unsigned axis, const Interval & interval) const
  {
    Box box = *this;
    box.start[axis] = interval.first;
    box.size[axis] = interval.Size();
    return box;
  }

  /** `other`, with each of its pixels moved to the nearest one of this box. */
  [[nodiscard]] Box
  Clamp(Box other) const
  {
    for (unsigned axis = 0; axis < MaximumDimension; ++axis)
    {
      other = other.With(axis, Along(axis).Clamp(other.Along(axis)));
    }
    return other;
  }

  [[nodiscard]] bool
  Holds(unsigned axis, Coordinate coordinate) const
  {
    return coordinate >= start[axis] && coordinate < End(axis);
  }

  [[nodiscard]] bool
  Holds(const Index & position) const
  {
    for (unsigned axis = 0; axis < MaximumDimension; ++axis)
    {
      if (!Holds(axis, position[axis]))
      {
        return false;
      }
    }
    return true;
  }

  [[nodiscard]] bool
  Encloses(const Box & other) const
  {
    return Holds(other.start) && Holds(other.start + other.size - Filled(1));
  }

  /** Steps along the axes from `firstAxis` on, in raster order. Returns false after the last position. */
  bool
  Next(Index & position, unsigned firstAxis = 0) const
  {
    for (unsigned axis = firstAxis; axis < MaximumDimension; ++axis)
    {
      if (++position[axis] < End(axis))
      {
        return true;
      }
      position[axis] = start[axis];
    }
    return false;
  }
};

/** Calls `visit` with each position of a box, stepping along the axes from `firstAxis` on. */
template <typename TVisitor>
void
ForEachPosition(const Box & box, unsigned firstAxis, const TVisitor & visit)
{
  if (Volume(box.size) == 0)
  {
    return;
  }
  Index position = box.start;
  do
  {
    visit(static_cast<const Index &>(position));
  } while (box.Next(position, firstAxis));
}

/** The position that has this number in raster order. */
inline Index
PositionOf(const Box & box, Coordinate number)
{
  Index position = box.start;
  for (unsigned axis = 0; number > 0; number /= box.size[axis++])
  {
    position[axis] += number % box.size[axis];
  }
  return position;
}

/** Every pixel of `box` moved by every offset of `window`: the box with its halo. */
inline Box
Dilate(const Box & box, const Box & window)
{
  return { box.start + window.start, box.size + window.size - Filled(1) };
}

inline Box
Pad(const Box & box, const Index & radius)
{
  return { box.start - radius, box.size + radius + radius };
}

/** The pixels whose window lies within `box`. */
inline Box
Erode(const Box & box, const Box & window)
{
  return { box.start - window.start, box.size - window.size + Filled(1) };
}

/** The opposite offsets. */
inline Box
Mirror(const Box & window)
{
  return { Filled(1) - window.start - window.size, window.size };
}

/** The number of pixels, without overflow. */
double
Samples(const Box & box);

/** A box of this size in the middle of another. */
Box
Middle(const Box & box, const Index & size);

/** The smallest box that holds both. */
Box
Hull(const Box & a, const Box & b);

/** The pixels that both hold; a size is 0 if there are none. */
Box
Intersect(const Box & a, const Box & b);

/** Disjoint boxes that together hold what `a` has and `b` has not. */
std::vector<Box>
Subtract(Box a, const Box & b);

/** "7x7x7", without trailing ones. */
std::string
SizeText(const Index & size);

/** "(3, -1)" */
std::string
IndexText(const Index & index, unsigned dimension);
} // namespace itk::fastfiltering
