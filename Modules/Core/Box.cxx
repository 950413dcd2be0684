#include "Core/Box.h"

#include <algorithm>

namespace itk::fastfiltering
{
double
Samples(const Box & box)
{
  double samples = 1;
  for (const Coordinate length : box.size)
  {
    samples *= static_cast<double>(length);
  }
  return samples;
}

Box
Middle(const Box & box, const Index & size)
{
  Box middle{ box.start, size };
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    middle.start[axis] += (box.size[axis] - size[axis]) / 2;
  }
  return middle;
}

Box
Hull(const Box & a, const Box & b)
{
  Box hull;
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    hull.start[axis] = std::min(a.start[axis], b.start[axis]);
    hull.size[axis] = std::max(a.End(axis), b.End(axis)) - hull.start[axis];
  }
  return hull;
}

Box
Intersect(const Box & a, const Box & b)
{
  Box both;
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    both.start[axis] = std::max(a.start[axis], b.start[axis]);
    both.size[axis] = std::max<Coordinate>(0, std::min(a.End(axis), b.End(axis)) - both.start[axis]);
  }
  return both;
}

std::vector<Box>
Subtract(Box a, const Box & b)
{
  const Box shared = Intersect(a, b);
  if (Samples(shared) == 0)
  {
    return { a };
  }
  std::vector<Box> parts;
  for (unsigned axis = 0; axis < MaximumDimension; ++axis)
  {
    for (const Interval & side :
         { Interval{ a.start[axis], shared.start[axis] - 1 }, { shared.End(axis), a.End(axis) - 1 } })
    {
      if (side.Size() > 0)
      {
        parts.push_back(a.With(axis, side));
      }
    }
    a = a.With(axis, shared.Along(axis));
  }
  return parts;
}

std::string
SizeText(const Index & size)
{
  unsigned count = MaximumDimension;
  while (count > 1 && size[count - 1] == 1)
  {
    --count;
  }
  std::string text = std::to_string(size[0]);
  for (unsigned axis = 1; axis < count; ++axis)
  {
    text += 'x' + std::to_string(size[axis]);
  }
  return text;
}

std::string
IndexText(const Index & index, unsigned dimension)
{
  std::string text;
  for (unsigned axis = 0; axis < dimension; ++axis)
  {
    text += (axis == 0 ? "(" : ", ") + std::to_string(index[axis]);
  }
  return text + ')';
}
} // namespace itk::fastfiltering
