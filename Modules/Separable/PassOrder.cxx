#include "Separable/PassOrder.h"
#include "Core/Costs.h"
#include "Core/Memory.h"

#include <numeric>

namespace itk::fastfiltering
{
namespace
{
Interval
SupportAfter(const PassOrder::AxisPass & pass, const Interval & domain, BorderRule rule)
{
  Interval support = pass.nodes[0].filter.OutputSupport(domain, rule);
  std::for_each(pass.nodes.begin() + 1, pass.nodes.end(), [&](const PassOrder::Node & node) {
    support = Hull(support, node.filter.OutputSupport(domain, rule));
  });
  return support;
}

/** The depth of ring with which a pass finds what lies beyond a repeating border among the slices that it holds. If it
 * is 0, the passes before it must make those slices too, which is more work. */
Coordinate
DepthToApplyBorder(const PassOrder::AxisPass & pass, const Interval & outputs, const Interval & domain, BorderRule rule)
{
  const Interval wanted = pass.InputRegion(outputs);
  const Interval read = PixelsRead(wanted, domain, rule);
  if (pass.axis == 0)
  {
    return wanted.Holds(read.first) && wanted.Holds(read.last) ? pass.depth : 0;
  }
  // The usual ring holds the reflection of any window that touches the image. A few times that may hold the whole axis.
  if (rule != BorderRule::Periodic && pass.InputRegion({ outputs.first, outputs.first }).last >= domain.first &&
      pass.InputRegion({ outputs.last, outputs.last }).first <= domain.last)
  {
    return pass.depth;
  }
  return read.Size() < std::min(wanted.Size(), 5 * pass.depth) ? read.Size() : 0;
}
} // namespace

Interval
PassOrder::AxisPass::InputRegion(const Interval & outputs) const
{
  Interval inputs = nodes[0].filter.InputRegion(outputs);
  std::for_each(nodes.begin() + 1, nodes.end(), [&](const Node & node) {
    inputs = Hull(inputs, node.filter.InputRegion(outputs));
  });
  return inputs;
}

PassOrder::PassOrder(const std::vector<AxisFilters> & branches, BorderRule rule)
  : border(rule)
{
  const std::vector<AxisFilter> &               columns = branches[0][1];
  const bool                                    rowsFirst = !columns.empty() && columns.back().Expands();
  std::vector<std::pair<unsigned, std::size_t>> turns; // an axis, and the number of a filter along it
  for (unsigned place = 0; place < MaximumDimension; ++place)
  {
    const unsigned axis = place < 2 && !rowsFirst ? 1 - place : place;
    for (std::size_t i = 0; std::any_of(
           branches.begin(), branches.end(), [&](const AxisFilters & filters) { return i < filters[axis].size(); });
         ++i)
    {
      turns.emplace_back(axis, i);
    }
  }
  turns.resize(std::max<std::size_t>(turns.size(), branches.size() > 1 ? 1 : 0)); // Several copies need a node each.

  std::vector<std::size_t> reached(branches.size()); // the node of each branch in the pass before
  for (const auto & [axis, i] : turns)
  {
    AxisPass pass{ axis, {}, passes.empty() ? 1 : passes.back().nodes.size() };
    for (std::size_t branch = 0; branch < branches.size(); ++branch)
    {
      const std::vector<AxisFilter> & filters = branches[branch][axis];
      Node       own{ i < filters.size() ? filters[i] : AxisFilter::Correlation(0, { 1 }), reached[branch] };
      const auto same = [&](const Node & node) { return node.parent == own.parent && node.filter == own.filter; };
      const auto shared =
        passes.size() + 1 < turns.size() ? std::find_if(pass.nodes.begin(), pass.nodes.end(), same) : pass.nodes.end();
      reached[branch] = shared - pass.nodes.begin();
      shared == pass.nodes.end() ? pass.nodes.push_back(std::move(own)) : void();
    }
    for (Coordinate n = 0; n < pass.nodes[0].filter.Period(); ++n)
    {
      pass.depth = std::max(pass.depth, pass.InputRegion({ n, n + BandHeight - 1 }).Size());
    }
    passes.push_back(std::move(pass));
  }
}

PassOrder
PassOrder::Flattened(Coordinate components) const
{
  PassOrder flat = *this;
  flat.pixelSamples = components;
  for (AxisPass & pass : flat.passes)
  {
    for (Node & node : pass.nodes)
    {
      node.filter = pass.axis == 0 ? fastfiltering::Flattened(node.filter, components) : node.filter;
    }
  }
  return flat;
}

auto
PassOrder::Inputs(const Box & tile, const Box & domain) const -> std::vector<Input>
{
  std::vector<Input> inputs(passes.size() + 1, { tile, {}, 0 });
  for (std::size_t i = 0; i < passes.size(); ++i)
  {
    const bool follows = i > 0 && passes[i - 1].axis == passes[i].axis && (passes[i].axis > 0 || pixelSamples == 1);
    inputs[i].domain =
      follows ? SupportAfter(passes[i - 1], inputs[i - 1].domain, border) : domain.Along(passes[i].axis);
  }
  for (std::size_t i = passes.size(); i-- > 0;)
  {
    const AxisPass & pass = passes[i];
    const Interval   outputs = inputs[i + 1].box.Along(pass.axis);
    Coordinate       depth = pass.axis == 0 && pixelSamples > 1 ? 0 : pass.depth;
    depth = depth > 0 && Repeats(border) ? DepthToApplyBorder(pass, outputs, inputs[i].domain, border) : depth;
    inputs[i].domain = depth > 0 ? inputs[i].domain : Unbounded;
    inputs[i].box = inputs[i + 1].box.With(pass.axis, PixelsRead(pass.InputRegion(outputs), inputs[i].domain, border));
    inputs[i].depth = std::min(depth > 0 ? depth : pass.depth, inputs[i].box.size[pass.axis]);
  }
  return inputs;
}

Box
PassOrder::OutputSupport(Box domain) const
{
  for (const AxisPass & pass : passes)
  {
    domain = domain.With(pass.axis, SupportAfter(pass, domain.Along(pass.axis), border));
  }
  return domain;
}

Coordinate
PassOrder::WidthStep(Coordinate lanes) const
{
  const auto rows = std::find_if(passes.begin(), passes.end(), [](const AxisPass & pass) { return pass.axis == 0; });
  return rows != passes.end() && rows->nodes[0].filter.step > 64 ? pixelSamples : std::lcm(lanes, pixelSamples);
}

double
PassOrder::RowCycles(const AxisFilter & filter, unsigned axis, double vectors)
{
  const double taps = filter.Taps();
  if (axis > 0)
  {
    return cost::PassRow + taps + vectors * (cost::PassVector + cost::TapAcrossRows * taps);
  }
  const auto   period = static_cast<double>(filter.Period());
  const auto   ways = static_cast<double>(std::max(filter.step, filter.Period()));
  const double dealing = ways == 1 ? 0 : (ways <= 4 ? cost::DealVector : cost::DealSquares) * ways / period;
  return cost::PassRow * period + taps * std::max(vectors, cost::AdditionLatency * period) +
         vectors * (cost::PassVector + dealing);
}

PassOrder::Load
PassOrder::Predict(const Box & tile, const Box & domain, Coordinate sampleBytes) const
{
  const std::vector<Input> inputs = Inputs(tile, domain);
  const auto               rows = [](const Box & box) { return Samples(box) / static_cast<double>(box.size[0]); };
  const auto               vectors = [&](const Box & box) {
    return static_cast<double>(CeilDivide(box.size[0] * sampleBytes, VectorBytes()));
  };
  const auto transfer = [&](const Box & box) {
    return rows(box) * (cost::SeparableImageRow + cost::TransferVector * vectors(box));
  };
  Load   load{};
  double ringLoads = 0;
  auto   lineSamples = static_cast<double>(BandHeight * tile.size[0]);
  for (std::size_t i = 0; i < passes.size(); ++i)
  {
    const AxisPass & pass = passes[i];
    const Box &      made = inputs[i + 1].box;
    for (const Node & node : pass.nodes)
    {
      load.arithmetic += rows(made) * RowCycles(node.filter, pass.axis, vectors(made));
    }
    if (pass.axis == 0) // Each node has lines for a band, and a few more for its phases.
    {
      lineSamples +=
        static_cast<double>(2 * BandHeight * pass.nodes.size() * std::max(inputs[i].box.size[0], made.size[0]));
      continue;
    }
    Index ring = Filled(1);
    std::copy_n(made.size.begin(), pass.axis, ring.begin());
    ring[pass.axis] = inputs[i].depth;
    const double bytes = Samples({ {}, ring }) * static_cast<double>(sampleBytes * pass.parents);
    const double loads = rows(made) * vectors(made) * static_cast<double>(pass.depth * pass.nodes.size()) / BandHeight;
    load.bytes += bytes;
    load.cycles += cost::RingMissVector * loads * MissRate(bytes, 1);
    ringLoads += loads;
  }
  const std::size_t targets = passes.empty() ? 1 : passes.back().nodes.size();
  load.work = load.arithmetic + transfer(inputs.front().box) + static_cast<double>(targets) * transfer(tile);
  load.cycles += load.work + cost::FarRingVector * ringLoads * MissRate(load.bytes, 2);
  const double lineBytes = lineSamples * static_cast<double>(sampleBytes);
  load.bytes += lineBytes;
  load.cycles += cost::TransferVector * rows(tile) * vectors(tile) * MissRate(lineBytes, 2);
  return load;
}
} // namespace itk::fastfiltering
