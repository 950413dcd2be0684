#include "Separable/PassOrder.h"
#include "Core/Memory.h"

#include <algorithm>

namespace itk::fastfiltering
{
PassOrder::PassOrder(const AxisFilters & filters, const Box & domain)
{
  const bool rowsFirst = !filters[1].empty() && filters[1].back().Period() > filters[1].back().step;
  for (unsigned place = 0; place < MaximumDimension; ++place)
  {
    const unsigned axis = place < 2 && !rowsFirst ? 1 - place : place;
    Interval       held = domain.Along(axis);
    for (const AxisFilter & filter : filters[axis])
    {
      Coordinate depth = 0;
      for (Coordinate n = 0; n < filter.Period(); ++n)
      {
        depth = std::max(depth, filter.InputRegion({ n, n + BandHeight - 1 }).Size());
      }
      passes.push_back({ axis, &filter, held, depth });
      held = filter.OutputSupport(held);
    }
  }
}

std::vector<Box>
PassOrder::Boxes(const Box & tile) const
{
  std::vector<Box> boxes(passes.size() + 1, tile);
  for (std::size_t i = passes.size(); i-- > 0;)
  {
    const AxisPass & pass = passes[i];
    boxes[i] = boxes[i + 1].With(pass.axis, pass.domain.Clamp(pass.filter->InputRegion(boxes[i + 1].Along(pass.axis))));
  }
  return boxes;
}

double
PassOrder::PassCycles(const AxisPass & pass, double rows, double vectors)
{
  const AxisFilter & filter = *pass.filter;
  const double       taps = filter.Taps();
  if (pass.axis > 0)
  {
    return rows * (30 + taps + vectors * (2 + 0.6 * taps));
  }
  // Loads along a row straddle cache lines, and a short row waits for each addition.
  const auto   period = static_cast<double>(filter.Period());
  const auto   ways = static_cast<double>(std::max(filter.step, filter.Period()));
  const double dealing = ways == 1 ? 0 : (ways <= 4 ? 3 : 16) * ways / period;
  return rows * (30 * period + taps * std::max(vectors, 4 * period) + vectors * (2 + dealing));
}

PassOrder::Load
PassOrder::Predict(const Box & tile, Coordinate sampleBytes) const
{
  constexpr double transferRow = 100; // to start reading or writing a row of an image
  constexpr double transferVector = 4;

  const std::vector<Box> boxes = Boxes(tile);
  const auto             rows = [](const Box & box) { return static_cast<double>(Volume(box.size)) / box.size[0]; };
  const auto             vectors = [&](const Box & box) {
    return static_cast<double>(CeilDivide(box.size[0] * sampleBytes, VectorBytes()));
  };
  Load   load{};
  double ringLoads = 0;
  for (std::size_t i = 0; i < passes.size(); ++i)
  {
    const AxisPass & pass = passes[i];
    const Box &      made = boxes[i + 1];
    load.arithmetic += PassCycles(pass, rows(made), vectors(made));
    if (pass.axis == 0)
    {
      continue;
    }
    Index ring = Filled(1);
    std::copy_n(made.size.begin(), pass.axis, ring.begin());
    ring[pass.axis] = std::min(pass.depth, boxes[i].size[pass.axis]);
    const auto   bytes = static_cast<double>(Volume(ring) * sampleBytes);
    const double loads = rows(made) * vectors(made) * static_cast<double>(pass.depth) / BandHeight;
    load.bytes += bytes;
    load.cycles += 0.5 * loads * MissRate(bytes, 1);
    ringLoads += loads;
  }
  load.work = load.arithmetic;
  for (const Box & box : { boxes.front(), tile })
  {
    load.work += rows(box) * (transferRow + transferVector * vectors(box));
  }
  load.cycles += load.work + ringLoads * MissRate(load.bytes, 2);
  return load;
}
} // namespace itk::fastfiltering
