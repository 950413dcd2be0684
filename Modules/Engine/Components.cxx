#include "Engine/Components.h"
#include "Core/Border.h"
#include "Engine/Map.h"
#include "Engine/Transpose.h"

#include <cmath>

namespace itk::fastfiltering
{
namespace
{
Box
Flattened(Box box, Coordinate components)
{
  box.start[0] *= components;
  box.size[0] *= components;
  return box;
}

/** Whether the border may give the components different values. */
bool
HasBorderValues(const Source & source)
{
  const std::vector<double> & constant = source.border.constant;
  const auto                  differ = [](double a, double b) { return a != b && !(std::isnan(a) && std::isnan(b)); };
  return source.border.callback || std::adjacent_find(constant.begin(), constant.end(), differ) != constant.end();
}

/** The planes of a group of components on a box, one after another. */
struct PlaneGroup
{
  PlaneGroup(const View & part, Coordinate count, Scratch<std::byte> & memory)
    : pixels(part)
    , bytes(BytesOf(part.type))
    , pitch(RoundUpToOdd(Volume(part.box.size), CacheLineBytes / bytes))
    , planes(View::Dense(memory.Hold(count * pitch * bytes), part.type, 1, part.box))
  {}

  [[nodiscard]] View
  Plane(Coordinate number) const
  {
    return View::Dense(planes.data + number * pitch * bytes, pixels.type, 1, pixels.box);
  }

  void
  Read(Coordinate first, Coordinate count) const
  {
    ForEachPosition(pixels.box, 1, [&](const Index & row) {
      TransposeSamples(bytes,
                       pixels.At(row) + first * bytes,
                       pixels.strides[0] / bytes,
                       count,
                       pixels.box.size[0],
                       planes.At(row),
                       pitch);
    });
  }

  void
  Write(Coordinate first, Coordinate count) const
  {
    ForEachPosition(pixels.box, 1, [&](const Index & row) {
      TransposeSamples(bytes,
                       planes.At(row),
                       pitch,
                       pixels.box.size[0],
                       count,
                       pixels.At(row) + first * bytes,
                       pixels.strides[0] / bytes);
    });
  }

  View       pixels;
  Coordinate bytes; // of a sample
  Coordinate pitch; // in samples
  View       planes;
};
} // namespace

View
Flattened(View view)
{
  view.box = Flattened(view.box, view.components);
  view.strides[0] /= std::exchange(view.components, 1);
  if (view.epilogue)
  {
    const auto epilogue = std::make_shared<Epilogue>(*view.epilogue);
    epilogue->operand = Flattened(epilogue->operand);
    view.epilogue = epilogue;
  }
  return view;
}

Source
Flattened(Source source)
{
  source.pixelSamples = source.view.components;
  source.domain = Flattened(source.domain, source.pixelSamples);
  source.view = Flattened(source.view);
  return source;
}

Targets
Flattened(Targets targets)
{
  std::for_each(targets.begin(), targets.end(), [](View & view) { view = Flattened(view); });
  return targets;
}

bool
CanFlatten(const Source & source, const Targets & targets)
{
  constexpr Coordinate mostComponents = 256;
  constexpr Coordinate furthest = Unbounded.last / mostComponents / 4;
  const Coordinate     components = source.view.components;
  const auto hasNoGaps = [=](const View & view) { return view.strides[0] == components * BytesOf(view.type); };
  const auto suits = [&](const View & target) {
    return hasNoGaps(target) && (!target.epilogue || hasNoGaps(target.epilogue->operand));
  };
  return components > 1 && components <= mostComponents && !source.mask && !HasBorderValues(source) &&
         std::max(-source.domain.start[0], source.domain.End(0)) < furthest && hasNoGaps(source.view) &&
         std::all_of(targets.begin(), targets.end(), suits);
}

Coordinate
Planes::BestGroup(const View & view)
{
  return view.components > 1 ? std::min(view.components, CacheLineBytes / BytesOf(view.type)) : 0;
}

void
Planes::ForEachComponent(const Source & source, const Box & window, const View & tile, const Filter & filter)
{
  const View & view = source.view;
  const Box    read = PixelsRead(Dilate(tile.box, window), source.domain, source.border.rule);
  const double bytes = Samples(read) * BytesOf(view.type) + Samples(tile.box) * BytesOf(tile.type);
  const auto   most = static_cast<Coordinate>(std::min<double>(m_Budget / bytes, BestGroup(view)));
  if (most < 2 || tile.epilogue || HasBorderValues(source) || std::max(BytesOf(view.type), BytesOf(tile.type)) > 8 ||
      view.strides == Index{})
  {
    for (Coordinate component = 0; component < tile.components; ++component)
    {
      filter(source, tile, component);
    }
    return;
  }
  // Groups whose size is a power of two transpose fastest.
  const Coordinate group = most == tile.components ? most : NextPowerOfTwo(most + 1) / 2;
  const PlaneGroup inputs(view.Cropped(read), group, m_Inputs);
  const PlaneGroup outputs(tile, group, m_Outputs);
  Source           plane = source;
  for (Coordinate first = 0; first < tile.components; first += group)
  {
    const Coordinate count = std::min(group, tile.components - first);
    inputs.Read(first, count);
    for (Coordinate number = 0; number < count; ++number)
    {
      plane.view = inputs.Plane(number);
      filter(plane, outputs.Plane(number), 0);
    }
    outputs.Write(first, count);
  }
}
} // namespace itk::fastfiltering
