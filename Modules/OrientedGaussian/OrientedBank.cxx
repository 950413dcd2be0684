#include "OrientedGaussian/OrientedBank.h"
#include "Engine/Mask.h"
#include "Engine/RowMapper.h"
#include "Engine/Team.h"
#include "OrientedGaussian/BankTiling.h"
#include "OrientedGaussian/ChannelEvaluator.h"
#include "OrientedGaussian/RunningArgMax.h"

#include <cmath>

namespace itk::fastfiltering
{
namespace
{
/** The outputs as scalars: the strength, then if they are wanted the scale, any curvature, and the orientation. */
Targets
ScalarsOf(const BankTargets & targets)
{
  Targets scalars{ targets.strength };
  for (const auto & target : { targets.scale, targets.curvature, targets.orientation })
  {
    const Targets components = target ? ComponentsOf({ *target }) : Targets();
    scalars.insert(scalars.end(), components.begin(), components.end());
  }
  return scalars;
}

/** Finds the strongest channel of one scale at each pixel of a tile, and stores it where it beats the earlier scales.
 * One for each thread. */
template <typename T>
class BankTile
{
public:
  BankTile(const OrientedPlan & plan,
           const ScalePlan &    scale,
           const Source &       source,
           const BankTargets &  targets,
           Coordinate           widest)
    : m_Settings(plan.settings)
    , m_Scale(scale)
    , m_Number(&scale - plan.scales.data())
    , m_Source(source)
    , m_Targets(targets)
    , m_Scalars(ScalarsOf(targets))
    , m_Outputs(m_Scalars, widest)
    , m_Evaluator(scale, source, m_Memory)
  {
    m_Rows.Place({ {}, Filled(1) + Index{ widest - 1, static_cast<Coordinate>(m_Scalars.size()) } });
    std::fill_n(m_Rows.data, m_Rows.count, static_cast<T>(scale.channels[0].detector.across));
    std::vector<Detector> detectors;
    for (const Channel & channel : scale.channels)
    {
      const Vector & orientation = detectors.emplace_back(channel.detector).orientation;
      std::copy(orientation.begin(), orientation.end(), m_Orientations.emplace_back().begin());
      m_Table.insert(
        m_Table.end(),
        { static_cast<T>(channel.detector.curvature), m_Orientations.back()[0], m_Orientations.back()[1] });
    }
    InspectsWinners(m_Settings, scale) ? void(m_Local.emplace(*scale.local, detectors, m_Memory)) : void();
  }

  void
  Run(const Box & whole, const std::optional<Source> & mask, Workers & workers)
  {
    Targets all = m_Scalars;
    m_Targets.responses ? all.push_back(*m_Targets.responses) : void();
    const std::optional<Box> tile = mask ? ClearTile(*mask, m_Number == 0 ? all : Targets(), whole) : whole;
    if (!tile)
    {
      return;
    }
    PartOfJob quiet(workers, 0);
    FindStrongest(*tile, workers);
    const Tiling slabs(*tile, SlabSize(m_Scale, tile->size));
    for (Coordinate slab = 0; slab < slabs.Count(); ++slab)
    {
      m_Local ? m_Local->Load(m_Source, slabs.Tile(slab), quiet) : void();
      ForEachPosition(slabs.Tile(slab), 1, [&](const Index & position) {
        MergeRow(position, m_Outputs.At(position, tile->size[0], m_Number > 0));
        m_Outputs.Store(position, tile->size[0]);
        position[1] == tile->start[1] ? workers.Advance(0) : void();
      });
    }
    mask ? ClearOutside(*mask, all, *tile) : void();
  }

private:
  void
  FindStrongest(const Box & tile, Workers & workers)
  {
    const std::vector<Channel> & channels = m_Scale.channels;
    const bool                   neighbours = channels[0].isNeighbour;
    const auto                   place = [&](Brick<T> & brick, bool wanted) {
      return wanted ? (brick.Place(tile), brick.data) : nullptr;
    };
    const RunningArgMax<T> best{ place(m_Best, true),
                                 place(m_Channel, m_Targets.orientation || m_Local),
                                 place(m_Before, neighbours),
                                 place(m_After, neighbours) };

    PartOfJob quiet(workers, 0);
    m_Evaluator.Start(tile);
    const std::size_t lag = neighbours ? 1 : 0; // A channel is compared once the next angle has been computed.
    const std::size_t kept = 2 * lag + 1;
    auto component = static_cast<Coordinate>(m_Number * m_Settings.orientationCount * m_Settings.curvatures.size());
    for (std::size_t i = 0; i < channels.size(); ++i)
    {
      m_Evaluator.Evaluate(channels[i], tile, m_Recent.at(i % kept), quiet);
      if (m_Targets.responses && !channels[i].isNeighbour)
      {
        m_Recent.at(i % kept).Write(m_Targets.responses->Cropped(tile), component++);
      }
      if (i >= lag && !channels[i - lag].isNeighbour)
      {
        const RunningArgMax<T> next{
          m_Recent.at((i - lag) % kept).data, nullptr, m_Recent.at((i + 1) % kept).data, m_Recent.at(i % kept).data
        };
        m_UpdateArgMax(best, next, static_cast<T>(i - lag), i == 2 * lag, m_Settings.polarity, m_Best.count);
      }
      workers.Advance(1 / static_cast<double>(channels.size()));
    }
  }

  /** What this scale gives on a row, for each of the scalar outputs. */
  [[nodiscard]] T *
  Row(std::size_t output)
  {
    return m_Rows.At({ 0, static_cast<Coordinate>(output) });
  }

  void
  MergeRow(const Index & position, T * const * outputs)
  {
    const Coordinate width = m_Best.box.size[0];
    const Coordinate first = m_Best.At(position) - m_Best.data;
    const T * const  best = m_Best.data + first;
    const bool       isBoth = m_Settings.polarity == Polarity::Both;
    const T          sign = m_Settings.polarity == Polarity::Dark ? -1 : 1;
    T * const        strengths = Row(0);
    std::transform(
      best, best + width, strengths, [=](T response) { return isBoth ? std::abs(response) : sign * response; });
    if (m_Scale.channels[0].isNeighbour && m_Targets.orientation)
    {
      const RunningArgMax<T> row{
        m_Best.data + first, m_Channel.data + first, m_Before.data + first, m_After.data + first
      };
      m_RefineAngles(row, m_Table.data(), m_HalfStep, isBoth ? 0 : sign, m_IsEdge, width, { Row(2), Row(3), Row(4) });
    }
    m_Local || (m_Targets.orientation && m_Settings.space.dimension != 2) ? Inspect(position, outputs[0]) : void();

    for (std::size_t i = m_Scalars.size(); i-- > 0;) // The strength comes last, as it decides for all.
    {
      const T * const row = Row(i);
      T * const       output = outputs[i];
      const T * const held = outputs[0];
      m_Number == 0 ? void(std::copy_n(row, width, output)) : void();
      for (Coordinate x = 0; x < width && m_Number > 0; ++x)
      {
        const T own = row[x];
        const T earlier = output[x];
        output[x] = Wins(strengths[x], held[x]) ? own : earlier;
      }
    }
  }

  static bool
  Wins(T strength, T held)
  {
    return strength > held || std::isnan(strength);
  }

  /** Pixel by pixel, where this scale can still win: Selectivity, and outside 2-D the orientation. */
  void
  Inspect(const Index & position, const T * held)
  {
    const unsigned   axes = m_Targets.orientation && m_Settings.space.dimension != 2 ? m_Settings.space.dimension : 0;
    const auto       selectivity = static_cast<T>(m_Settings.selectivity);
    const T * const  responses = m_Best.At(position);
    const T * const  channels = m_Channel.At(position);
    T * const        strengths = Row(0);
    const Coordinate stride = m_Local ? m_Scale.local->strides[0] : 1;
    const T *        record = m_Local ? m_Local->Nearest(position) : nullptr;
    for (Coordinate x = 0, past = Modulo(position[0] + stride / 2, stride); x < m_Best.box.size[0]; ++x, ++past)
    {
      record += m_Local && past == stride ? (past = 0, m_Scale.local->record) : 0;
      if (m_Number > 0 && !Wins(strengths[x], held[x]))
      {
        continue;
      }
      const auto channel = static_cast<std::size_t>(static_cast<int>(channels[x]));
      const T    flip =
        m_IsEdge && std::signbit(responses[x]) != std::signbit(strengths[x]) ? -1 : 1; // to the bright side
      m_Local ? m_Local->Average(channel, record) : void();
      strengths[x] -=
        selectivity > 0 && strengths[x] > 0 ? std::min(strengths[x], selectivity * m_Local->PlatenessPenalty()) : 0;
      const PerAxis<T> orientation =
        m_Local && axes > 2 ? m_Local->RefinedOrientation(m_MostTurn) : m_Orientations[channel];
      for (unsigned axis = 0; axis < axes; ++axis)
      {
        strengths[(2 + axis) * m_Rows.strides[1] + x] = flip * orientation[axis];
      }
    }
  }

  const BankSettings &               m_Settings;
  const ScalePlan &                  m_Scale;
  std::size_t                        m_Number; // of the scale
  const Source &                     m_Source;
  const BankTargets &                m_Targets;
  Targets                            m_Scalars;
  ConvertedRows<T>                   m_Outputs;
  Scratch<T>                         m_Memory{ 0 }; // for the basis images, and then for the local derivatives
  ChannelEvaluator<T>                m_Evaluator;
  std::optional<LocalDerivatives<T>> m_Local;
  std::vector<PerAxis<T>>            m_Orientations; // by channel
  ArgMaxUpdate<T>                    m_UpdateArgMax = ArgMaxUpdateFor<T>();
  AngleRefinement<T>                 m_RefineAngles = AngleRefinementFor<T>();
  std::vector<T>                     m_Table; // each channel's curvature and orientation, to refine angles
  bool                               m_IsEdge = m_Settings.structure == Structure::Edge;

  // A refinement stays within half the step between two angles, or about the gap between two directions.
  T m_HalfStep = static_cast<T>(m_Settings.orientationCount > 2 ? Pi / 2 / m_Settings.orientationCount : 0);
  T m_MostTurn =
    static_cast<T>(2.4 * std::pow(m_Settings.orientationCount, -1.0 / std::max(1U, m_Settings.space.dimension - 1)));

  std::array<Brick<T>, 3> m_Recent;
  Brick<T>                m_Best;
  Brick<T>                m_Channel;
  Brick<T>                m_Before;
  Brick<T>                m_After;
  Brick<T>                m_Rows;
};

template <typename T>
void
RunScales(const OrientedPlan &          plan,
          const Source &                source,
          const std::optional<Source> & mask,
          const BankTargets &           targets,
          Workers &                     workers)
{
  const Box & region = targets.strength.box;
  for (const ScalePlan & scale : plan.scales)
  {
    const Index tileSize = BankTileSize(plan, scale, region, workers.Count());
    PartOfJob   part(workers, 1 / static_cast<double>(plan.scales.size()));
    const auto  make = [&] { return std::make_unique<BankTile<T>>(plan, scale, source, targets, tileSize[0]); };
    ForEachLargeTile(region, tileSize, part, make, [&](auto & bank, const Box & tile, Workers & worker) {
      bank->Run(tile, mask, worker);
    });
  }
}
} // namespace

void
RunBank(const OrientedPlan &          plan,
        const Source &                source,
        const std::optional<Source> & mask,
        const BankTargets &           targets,
        Workers &                     workers)
{
  const ScalePlan & scale = plan.scales[0];
  if (plan.settings.orientation && scale.channels[0].convolution)
  {
    scale.channels[0].convolution->Run({ source }, { targets.strength }, workers);
    return;
  }
  FlushingWorkers flushing(workers);
  plan.type == SampleType::Float ? RunScales<float>(plan, source, mask, targets, flushing)
                                 : RunScales<double>(plan, source, mask, targets, flushing);
}
} // namespace itk::fastfiltering
