#include "Engine/Mask.h"
#include "Core/Costs.h"
#include "Core/Memory.h"
#include "Engine/Rows.h"
#include "Engine/Tiles.h"

#include <mutex>

namespace itk::fastfiltering
{
namespace
{
/** Calls `visit(position, first, end)` with each row of a box of a mask. */
template <typename TVisitor>
void
ForEachRow(const Source & mask, const Box & box, const TVisitor & visit)
{
  const DenormalMode      mode(DenormalMode::Keep);
  const RowReader<double> reader(mask, 0, box); // In float, the smallest doubles would pass for zero.
  std::vector<double>     row(box.size[0]);
  ForEachPosition(box, 1, [&](const Index & position) {
    reader.Read(position, row.data());
    visit(position, row.data(), row.data() + row.size());
  });
}

/** All bits are 0 in a zero of any sample type. */
void
Clear(const Targets & targets, const Index & position, Coordinate width)
{
  for (const View & target : targets)
  {
    const Coordinate bytes = target.components * BytesOf(target.type);
    const Coordinate together = target.strides[0] == bytes ? width : 1;
    for (Coordinate x = 0; x < width; x += together)
    {
      std::fill_n(target.At(position) + x * target.strides[0], together * bytes, std::byte{});
    }
  }
}

/** Runs `visit(part, worker)` on each of some boxes, on any thread. */
template <typename TVisitor>
void
ForEachPart(const Boxes & parts, Workers & workers, const TVisitor & visit)
{
  Distribute(workers, static_cast<Coordinate>(parts.size()), [&]() -> Task {
    return [&](Coordinate number) {
      OneWorker worker(workers, 1.0 / static_cast<double>(parts.size()));
      visit(parts[number], worker);
      worker.Advance(1);
    };
  });
}

class Restricted final : public Decorator
{
public:
  Restricted(OperatorPointer inner, Boxes parts)
    : Decorator(std::move(inner))
    , m_Parts(std::move(parts))
  {}

  [[nodiscard]] PreparedOperator
  Prepare(const Sources & sources, const Boxes & targets, Workers & workers) const override
  {
    const Boxes parts = Within(targets[0]);
    if (parts.empty())
    {
      return [](const Targets &, Workers &) {};
    }
    Box hull = parts[0];
    std::for_each(parts.begin(), parts.end(), [&](const Box & part) { hull = Hull(hull, part); });
    return [this, fill = m_Inner->Prepare(sources, Boxes(targets.size(), hull), workers)](const Targets & views,
                                                                                          Workers &       partWorkers) {
      ForEachPart(Within(views[0].box), partWorkers, [&](const Box & part, Workers & worker) {
        fill(Cropped(views, part), worker);
      });
    };
  }

private:
  [[nodiscard]] Boxes
  Within(const Box & region) const
  {
    Boxes parts;
    for (const Box & part : m_Parts)
    {
      Samples(Intersect(part, region)) > 0 ? parts.push_back(Intersect(part, region)) : void();
    }
    return parts;
  }

  Boxes m_Parts;
};
} // namespace

std::optional<Box>
ClearTile(const Source & mask, const Targets & targets, const Box & tile)
{
  std::optional<Box> part;
  ForEachRow(mask, tile, [&](const Index & position, const double * row, const double * end) {
    Clear(targets, position, tile.size[0]);
    const double * const first = std::find_if(row, end, IsInsideMask);
    const double * const last =
      std::find_if(std::reverse_iterator(end), std::reverse_iterator(first), IsInsideMask).base();
    if (first != end)
    {
      const Box run = Box{ position }.With(0, { position[0] + (first - row), position[0] + (last - row) - 1 });
      part = Hull(part.value_or(run), run);
    }
  });
  return part;
}

void
ClearOutside(const Source & mask, const Targets & targets, const Box & part)
{
  ForEachRow(mask, part, [&](Index position, const double * row, const double * end) {
    for (const double * first = std::find_if_not(row, end, IsInsideMask); first != end;)
    {
      const double * const last = std::find_if(first, end, IsInsideMask);
      position[0] = part.start[0] + (first - row);
      Clear(targets, position, last - first);
      first = std::find_if_not(last, end, IsInsideMask);
    }
  });
}

void
WithinMask(const Source &                                        mask,
           const Targets &                                       targets,
           Workers &                                             workers,
           const std::function<void(const Boxes *, Workers &)> & fill)
{
  // Small tiles follow the mask more closely, but have more halo. Rows are kept long, as each has a cost to start.
  const Box & region = targets[0].box;
  const Index tileSize = ChooseTileSize(region.size, Lanes(sizeof(float)), workers.Count(), [](const Index & size) {
    Box padded{ {}, size + Index{ 64 } };
    std::transform(padded.size.begin(), padded.size.end(), padded.size.begin(), [](Coordinate length) {
      return length > 1 ? length + 16 : 1;
    });
    return (cost::StartOperator + Samples(padded)) * OverBudget(Samples({ {}, size }), 0x1p19);
  });
  Boxes       parts;
  std::mutex  lock;
  PartOfJob   scanning(workers, 0.05);
  PartOfJob   filling(workers, 0.9);
  PartOfJob   clearing(workers, 0.05);
  ForEachTile(region, tileSize, scanning, [&](const Box & tile, Workers &) {
    const std::optional<Box> part = ClearTile(mask, targets, tile);
    const std::scoped_lock   held(lock);
    part ? parts.push_back(*part) : void();
  });
  fill(&parts, filling);
  ForEachPart(parts, clearing, [&](const Box & part, Workers &) { ClearOutside(mask, targets, part); });
}

OperatorPointer
OnlyOn(OperatorPointer inner, Boxes parts)
{
  return std::make_shared<Restricted>(std::move(inner), std::move(parts));
}
} // namespace itk::fastfiltering
