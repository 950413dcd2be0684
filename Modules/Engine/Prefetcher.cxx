#include "Engine/Prefetcher.h"
#include "Core/Memory.h"

#include <hwy/cache_control.h>

namespace itk::fastfiltering
{
void
Prefetch(const void * data, Coordinate bytes)
{
  for (Coordinate byte = 0; byte < bytes; byte += CacheLineBytes)
  {
    hwy::Prefetch(static_cast<const std::byte *>(data) + byte);
  }
}

void
Prefetcher::Add(const View & view, const Index & position, Coordinate width, Coordinate count)
{
  const Box &      box = view.box;
  const Coordinate x = std::max(position[0], box.start[0]);
  Coordinate       offset = (x - box.start[0]) * view.strides[0];
  for (unsigned axis = 1; axis < MaximumDimension; ++axis)
  {
    if (!box.Holds(axis, position[axis]))
    {
      return;
    }
    offset += (position[axis] - box.start[axis]) * view.strides[axis];
  }
  const Coordinate bytes = (std::min(position[0] + width, box.End(0)) - x) * view.strides[0];
  const Coordinate step = std::max(CacheLineBytes, view.strides[0]);
  const Coordinate lines = step == CacheLineBytes ? (bytes + CacheLineBytes - 1) / CacheLineBytes : bytes / step;
  if (lines > 0)
  {
    count = std::min(count, box.End(1) - position[1]);
    m_Bands[m_Count++] = { view.data + offset, view.strides[1], step, lines, 0, count };
    m_Lines += lines * count;
  }
}

void
Prefetcher::Fetch(Coordinate lines)
{
  lines = std::min(lines, m_Lines);
  m_Lines -= lines;
  while (lines > 0)
  {
    Band &           band = m_Bands[m_Bands[0].rows > 0 ? 0 : 1];
    const Coordinate end = std::min(band.next + lines, band.lines);
    lines -= end - band.next;
    for (; band.next < end; ++band.next)
    {
      hwy::Prefetch(band.row + band.next * band.step);
    }
    if (end == band.lines)
    {
      band.row += band.stride;
      band.next = 0;
      --band.rows;
    }
  }
}

} // namespace itk::fastfiltering
