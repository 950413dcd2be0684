#include "OrientedGaussian/BankTiling.h"
#include "Core/Costs.h"
#include "Engine/Tiles.h"

#include <cmath>

namespace itk::fastfiltering
{
namespace
{
bool
Convolves(const ScalePlan & scale)
{
  return std::any_of(
    scale.channels.begin(), scale.channels.end(), [](const Channel & channel) { return !channel.translation; });
}

/** The memory and the time that a tile of one scale takes. */
class TileModel
{
public:
  TileModel(const OrientedPlan & plan, const ScalePlan & scale)
    : m_Plan(plan)
    , m_Scale(scale)
  {
    for (std::size_t i = 0; i < scale.channels.size(); i += 1 + scale.channels.size() / 8)
    {
      m_Samples.push_back(&scale.channels[i]);
    }
  }

  /** A thread's scratch: the basis images or the local derivatives, the intermediates, and the running maximum. */
  [[nodiscard]] double
  Bytes(const Index & size) const
  {
    const Box  tile{ {}, size };
    const Box  nodes = m_Scale.basis.Nodes(tile);
    const auto samples = [](const Box & box) { return Samples(box.With(0, { 0, box.size[0] + 15 })); };
    const bool inspects = InspectsWinners(m_Plan.settings, m_Scale);
    double     between = 0;
    for (const Channel & channel : m_Scale.channels)
    {
      if (const auto & translation = channel.translation; translation && translation->passes.size() > 1)
      {
        between = std::max(between,
                           samples(Erode(Dilate(nodes, translation->window), translation->passes[0].window)) +
                             2 * samples(nodes));
      }
    }
    const double images = static_cast<double>(m_Scale.mostHeld * (m_Plan.settings.space.dimension == 2 ? 2 : 1)) *
                          samples(Dilate(nodes, m_Scale.window));
    const double records = inspects ? static_cast<double>(m_Scale.local->record) *
                                        Samples(m_Scale.local->NodesRead({ {}, SlabSize(m_Scale, size) }))
                                    : 0;
    return (std::max(images, records) + between + Running() * samples(tile)) *
           static_cast<double>(BytesOf(m_Plan.type));
  }

  [[nodiscard]] Index
  Choose(const Box & region, unsigned threads) const
  {
    // The rings of the basis images, or an FFT, take the rest of a thread's 16 MB. A long kernel needs more.
    const double budget = std::max(Convolves(m_Scale) ? 6e6 : 13.5e6, 2.5 * Bytes(Filled(1)));

    // If a channel's rounding depends on its tile, the tile's size must not depend on the number of threads.
    const bool isFixed = std::any_of(m_Scale.channels.begin(), m_Scale.channels.end(), [](const Channel & channel) {
      return channel.convolution && channel.convolution->roundsByParts;
    });
    return ChooseTileSize(
      region.size, Lanes(BytesOf(m_Plan.type)), isFixed ? 4 : std::max(threads, 4U), [&](const Index & size) {
        return Cycles(size) * std::pow(OverBudget(Bytes(size), budget), 3);
      });
  }

private:
  /** Bricks of the tile's size. */
  [[nodiscard]] double
  Running() const
  {
    return m_Scale.channels[0].isNeighbour ? 7 : 2 + static_cast<double>(m_Scale.local.has_value());
  }

  [[nodiscard]] double
  Cycles(const Index & size) const
  {
    const Box  tile{ {}, size };
    const Box  nodes = m_Scale.basis.Nodes(tile);
    const Box  endless{ Filled(-(1 << 28)), Filled(1 << 29) };
    const auto vectors = [&](const Box & box) { // with two for the start of each row
      return Samples(box.With(0, { 0, CeilDivide(box.size[0], Lanes(BytesOf(m_Plan.type))) + 1 }));
    };
    double cycles = 0;
    for (const Channel * channel : m_Samples)
    {
      cycles += cost::OrientedChannel +
                vectors(tile) * Running() * (cost::RunningVector + cost::RunningMiss * MissRate(Bytes(size), 2));
      if (!channel->translation)
      {
        cycles += channel->convolution->Predict({ tile }, { endless }).cycles +
                  4 * Samples(channel->convolution->InputRegions({ tile }, { endless })[0]);
        continue;
      }
      const Translation & translation = *channel->translation;
      Box                 box = Dilate(nodes, translation.window);
      cycles += translation.decimated ? cost::WalkedTerm * translation.terms * (vectors(nodes) + vectors(box)) / 2 : 0;
      for (const Pass & pass : translation.passes)
      {
        cycles += cost::WalkedTerm * static_cast<double>(pass.terms.size()) * vectors(box = Erode(box, pass.window));
      }
    }
    cycles *= static_cast<double>(m_Scale.channels.size()) / static_cast<double>(m_Samples.size());
    if (!m_Scale.batches.empty())
    {
      const Operator & typical = *m_Scale.batches[m_Scale.batches.size() / 2].filter;
      const Boxes      boxes(typical.targetCount, Dilate(nodes, m_Scale.window));
      cycles += static_cast<double>(m_Scale.batches.size()) *
                (cost::StartOperator + typical.Predict(boxes, { endless }).cycles);
    }
    return cycles;
  }

  const OrientedPlan &         m_Plan;
  const ScalePlan &            m_Scale;
  std::vector<const Channel *> m_Samples;
};
} // namespace

bool
InspectsWinners(const BankSettings & settings, const ScalePlan & scale)
{
  return scale.local && (settings.selectivity > 0 || settings.space.dimension > 2);
}

Index
SlabSize(const ScalePlan & scale, Index tile)
{
  tile[2] = CeilDivide(tile[2], scale.mostHeld == 1 ? 3 : 1);
  return tile;
}

Index
BankTileSize(const OrientedPlan & plan, const ScalePlan & scale, const Box & region, unsigned threads)
{
  return TileModel(plan, scale).Choose(region, threads);
}

double
BankScratchBytes(const OrientedPlan & plan, const Box & region, unsigned threads)
{
  double most = 0;
  for (const ScalePlan & scale : plan.scales)
  {
    const TileModel model(plan, scale);
    const Index     size = model.Choose(region, threads);
    const auto      busy = static_cast<double>(std::min<Coordinate>(threads, Tiling(region, size).Count()));
    most = std::max(most, busy * (1.1 * model.Bytes(size) + (Convolves(scale) ? 9e6 : 1e6)));
  }
  return most;
}
} // namespace itk::fastfiltering
