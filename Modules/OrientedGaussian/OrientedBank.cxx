#include "OrientedGaussian/OrientedBank.h"
#include "Core/Costs.h"
#include "Engine/Tiles.h"
#include "OrientedGaussian/ChannelEvaluator.h"
#include "OrientedGaussian/LocalHessian.h"
#include "OrientedGaussian/RunningArgMax.h"

#include <cmath>

namespace itk::fastfiltering
{
namespace
{
std::size_t
CountOf(const OperatorPointer & images)
{
  return images ? images->targetCount : 0;
}

/** A thread's scratch for a tile: the basis images with their halo, the intermediates, and the running maximum. */
double
TileBytes(const OrientedPlan & plan, const Index & size)
{
  double samples = 0;
  for (const ScalePlan & scale : plan.scales)
  {
    const auto &      translation = scale.channels[0].translation;
    const std::size_t own =
      translation && translation->decimated ? CountOf(scale.baseImages) : Volume(scale.bases.phases);
    const auto bricks = static_cast<double>(CountOf(scale.baseImages) + CountOf(scale.gradientImages) + own);
    samples = std::max(samples, bricks * Samples(Dilate(scale.bases.Nodes({ {}, size }), scale.baseWindow)));
  }
  return (samples + 6 * Samples({ {}, size })) * static_cast<double>(BytesOf(plan.type));
}

Index
ChooseBankTile(const OrientedPlan & plan, const Box & region, bool masked)
{
  // An FFT's bits depend on its tile, so tiles must not depend on the threads.
  constexpr unsigned threads = 4;
  const double       least = TileBytes(plan, Filled(1));
  const double       budget = std::clamp(40 * least, masked ? 0x1p22 : 0x1p23, std::max(0x1p28, 3 * least));
  return ChooseTileSize(region.size, Lanes(BytesOf(plan.type)), threads, [&](const Index & size) {
    double cycles = 0;
    for (const ScalePlan & scale : plan.scales)
    {
      const auto vectors = [&](const Box & window) {
        Box box = Dilate(scale.bases.Nodes({ {}, size }), window);
        box.size[0] += 24; // for the start of each row
        return Samples(box) / 16;
      };
      const auto        bases = static_cast<double>(CountOf(scale.baseImages));
      const Coordinate  taps = scale.bases.Window().size[0] * Volume(scale.bases.strides) / scale.bases.strides[0];
      const std::size_t every = 1 + scale.channels.size() / 8;
      cycles += bases * (cost::OrientedStart + vectors(scale.baseWindow) * cost::BasisTap * static_cast<double>(taps));
      for (std::size_t i = 0; i < scale.channels.size(); i += every)
      {
        const Channel & channel = scale.channels[i];
        const double    own =
          channel.translation ? channel.translation->cycles : 16 * channel.convolution->CyclesPerSample(plan.size);
        const bool   staged = channel.translation && channel.translation->passes.size() > 2;
        const double around = (channel.translation ? cost::BasisMix * bases : 15) + (staged ? own / 3 : 0);
        cycles +=
          static_cast<double>(every) * (cost::OrientedStart + own * vectors({}) + around * vectors(channel.window));
      }
    }
    return cycles * OverBudget(TileBytes(plan, size), budget);
  });
}

/** Finds the strongest channel at each pixel of a tile. One for each thread. */
template <typename T>
class BankTile
{
public:
  BankTile(const OrientedPlan & plan, const Source & source, const BankTargets & targets)
    : m_Plan(plan)
    , m_Settings(plan.settings)
    , m_Source(source)
    , m_Targets(targets)
    , m_Details(targets.orientation ? plan.settings.space.dimension + 2 : 0)
  {}

  void
  Run(const Box & tile, const std::optional<Source> & mask, Workers & workers)
  {
    m_Tile = mask ? MaskedPart(tile, *mask) : tile;
    if (Volume(m_Tile.size) == 0)
    {
      return;
    }
    m_Masked = mask.has_value();
    m_Component = 0;
    for (const ScalePlan & scale : m_Plan.scales)
    {
      PartOfJob part(workers, 1 / static_cast<double>(m_Plan.scales.size()));
      FindStrongest(scale, part);
      Merge(scale, workers);
    }
    Write(m_Strength, m_Targets.strength, 0);
    const unsigned dimension = m_Settings.space.dimension;
    for (unsigned axis = 0; axis < dimension && m_Targets.orientation; ++axis)
    {
      Write(m_Details[axis], *m_Targets.orientation, axis);
    }
    if (m_Targets.orientation && m_Targets.scale)
    {
      Write(m_Details[dimension], *m_Targets.scale, 0);
    }
    if (m_Targets.orientation && m_Targets.curvature)
    {
      Write(m_Details[dimension + 1], *m_Targets.curvature, 0);
    }
  }

private:
  /** Clears the tile's outputs and reads its mask. Returns the bounding box of the pixels inside the mask. */
  Box
  MaskedPart(const Box & tile, const Source & mask)
  {
    m_Mask.Read(mask, 0, tile);
    std::optional<Box> part;
    ForEachPosition(tile, 1, [&](const Index & position) {
      const double * row = m_Mask.At(position);
      const double * first = std::find_if(row, row + tile.size[0], IsInsideMask);
      const double * end =
        std::find_if(std::reverse_iterator(row + tile.size[0]), std::reverse_iterator(first), IsInsideMask).base();
      if (first != end)
      {
        const Box run = Box{ position }.With(0, { position[0] + (first - row), position[0] + (end - row) - 1 });
        part = Hull(part.value_or(run), run);
      }
      for (const auto & target : { std::optional(m_Targets.strength),
                                   m_Targets.orientation,
                                   m_Targets.curvature,
                                   m_Targets.scale,
                                   m_Targets.responses })
      {
        if (target)
        {
          std::fill_n(target->At(position), tile.size[0] * target->strides[0], std::byte{});
        }
      }
    });
    return part.value_or(Box{ {}, {} });
  }

  void
  Write(Brick<T> & brick, const View & target, Coordinate component)
  {
    const RowWriter<T> writer(target, component);
    std::vector<T>     inside(m_Tile.size[0]);
    ForEachPosition(m_Tile, 1, [&](const Index & position) {
      const T * row = brick.At(position);
      if (m_Masked)
      {
        std::transform(row, row + inside.size(), m_Mask.At(position), inside.begin(), [](T value, double mask) {
          return IsInsideMask(mask) ? value : 0;
        });
      }
      writer.Write(position, m_Tile.size[0], m_Masked ? inside.data() : row);
    });
  }

  void
  FindStrongest(const ScalePlan & scale, Workers & workers)
  {
    const bool neighbours = scale.channels.front().isNeighbour;
    const bool needsChannel = m_Settings.refines || m_Settings.selectivity > 0;
    const auto place = [&](Brick<T> & brick, bool wanted) {
      return wanted ? (brick.Place(m_Tile), brick.data) : nullptr;
    };
    const RunningArgMax<T> best{
      place(m_Best, true), place(m_Channel, needsChannel), place(m_Before, neighbours), place(m_After, neighbours)
    };

    OneWorker quiet(workers, 0);
    m_Evaluator.Load(scale, m_Source, m_Tile, quiet);
    const std::size_t lag = neighbours ? 1 : 0; // A channel is compared once the next angle has been computed.
    const std::size_t kept = 2 * lag + 1;
    for (std::size_t i = 0; i < scale.channels.size(); ++i)
    {
      m_Evaluator.Evaluate(scale.channels[i], m_Recent.at(i % kept), quiet);
      if (m_Targets.responses && !scale.channels[i].isNeighbour)
      {
        Write(m_Recent.at(i % kept), *m_Targets.responses, m_Component++);
      }
      if (i >= lag && !scale.channels[i - lag].isNeighbour)
      {
        const RunningArgMax<T> next{
          m_Recent.at((i - lag) % kept).data, nullptr, m_Recent.at((i + 1) % kept).data, m_Recent.at(i % kept).data
        };
        m_UpdateArgMax(best, next, static_cast<T>(i - lag), i == 2 * lag, m_Settings.polarity, m_Best.count);
      }
      workers.Advance(1 / static_cast<double>(scale.channels.size()));
    }
  }

  /** Interpolates the orientation between sampled angles. For an edge, response^-2 is nearly a parabola. */
  [[nodiscard]] Vector
  InterpolatedOrientation(const Vector & orientation, double before, double middle, double after) const
  {
    const bool   positive = before > 0 && middle > 0 && after > 0;
    const double steps = positive ? Vertex(-std::pow(middle / before, 2), -1, -std::pow(middle / after, 2))
                                  : Vertex(before, middle, after);
    const double half = std::isfinite(steps) ? steps * m_HalfStep : 0;
    const double tangent = half * (1 + half * half / 3); // about tan(half); the rotation keeps lengths for any value
    const double sine = 2 * tangent / (1 + tangent * tangent);
    const double cosine = 1 - sine * tangent;
    return { cosine * orientation[0] - sine * orientation[1], cosine * orientation[1] + sine * orientation[0] };
  }

  /** Stores the orientation, scale and curvature of the strongest channel at pixel i. */
  void
  RecordChannel(const ScalePlan & scale, Coordinate i, double sign, const LocalHessian<T> * hessian)
  {
    const unsigned   dimension = m_Settings.space.dimension;
    const Detector & detector = scale.channels[static_cast<std::size_t>(m_Channel.data[i])].detector;
    Vector           orientation = dimension > 2 ? hessian->RefinedOrientation() : detector.orientation;
    if (scale.channels.front().isNeighbour)
    {
      orientation =
        InterpolatedOrientation(orientation, sign * m_Before.data[i], sign * m_Best.data[i], sign * m_After.data[i]);
    }
    const double flip = detector.structure == Structure::Edge ? sign : 1; // An edge's normal points to its bright side.
    for (unsigned axis = 0; axis < dimension; ++axis)
    {
      m_Details[axis].data[i] = static_cast<T>(flip * orientation[axis]);
    }
    m_Details[dimension].data[i] = static_cast<T>(detector.across);
    m_Details[dimension + 1].data[i] = static_cast<T>(flip * detector.curvature);
  }

  /** The sign that turns a response into a strength, under the polarity. */
  [[nodiscard]] T
  SignOf(T response) const
  {
    const Polarity polarity = m_Settings.polarity;
    return polarity == Polarity::Dark || (polarity == Polarity::Both && response < 0) ? T(-1) : T(1);
  }

  [[nodiscard]] bool
  Wins(const ScalePlan & scale, T strength, T held) const
  {
    return &scale == m_Plan.scales.data() || strength > held || std::isnan(strength);
  }

  /** Keeps this scale's strongest channel at the pixels where it beats all earlier scales. */
  void
  Merge(const ScalePlan & scale, Workers & workers)
  {
    m_Strength.Place(m_Tile);
    if (m_Details.empty() && m_Settings.selectivity == 0)
    {
      std::transform(
        m_Best.data, m_Best.data + m_Best.count, m_Strength.data, m_Strength.data, [&](T response, T held) {
          const T strength = SignOf(response) * response;
          return Wins(scale, strength, held) ? strength : held;
        });
      return;
    }
    std::for_each(m_Details.begin(), m_Details.end(), [&](Brick<T> & brick) { brick.Place(m_Tile); });
    std::optional<LocalHessian<T>> hessian;
    if (m_Settings.selectivity > 0 || m_Settings.space.dimension > 2)
    {
      hessian.emplace(m_Plan, scale, m_Evaluator.bases, m_Evaluator.gradient);
    }
    ForEachPosition(m_Tile, 1, [&](const Index & position) {
      MergeRow(scale, position, hessian ? &*hessian : nullptr);
      workers.Advance(0);
    });
  }

  void
  MergeRow(const ScalePlan & scale, const Index & position, LocalHessian<T> * hessian)
  {
    const Coordinate first = m_Best.At(position) - m_Best.data;
    const Index &    strides = scale.bases.strides;
    const auto       nearest = [](Coordinate x, Coordinate stride) { return FloorDivide(x + stride / 2, stride); };
    Index            node{};
    std::transform(position.begin(), position.end(), strides.begin(), node.begin(), nearest);
    const Coordinate row = hessian ? m_Evaluator.bases[0].At(node) - m_Evaluator.bases[0].data - node[0] : 0;
    for (Coordinate i = first; i < first + m_Tile.size[0]; ++i)
    {
      const T sign = SignOf(m_Best.data[i]);
      T       strength = sign * m_Best.data[i];
      if (hessian && Wins(scale, strength, m_Strength.data[i]))
      {
        hessian->Evaluate(static_cast<std::size_t>(m_Channel.data[i]),
                          row + nearest(position[0] + i - first, strides[0]));
        if (m_Settings.selectivity > 0 && strength > 0)
        {
          strength -= std::min(strength, static_cast<T>(m_Settings.selectivity * hessian->PlatenessPenalty()));
        }
      }
      if (Wins(scale, strength, m_Strength.data[i]))
      {
        m_Strength.data[i] = strength;
        m_Details.empty() ? void() : RecordChannel(scale, i, sign, hessian);
      }
    }
  }

  const OrientedPlan & m_Plan;
  const BankSettings & m_Settings;
  const Source &       m_Source;
  const BankTargets &  m_Targets;
  double               m_HalfStep = Pi / 2 / static_cast<double>(m_Plan.orientations.size()); // between two angles
  ArgMaxUpdate<T>      m_UpdateArgMax = ArgMaxUpdateFor<T>();
  ChannelEvaluator<T>  m_Evaluator;
  Box                  m_Tile;
  bool                 m_Masked = false;
  Coordinate           m_Component = 0; // of the next response to be written
  Brick<double>        m_Mask;

  // For the current scale.
  std::array<Brick<T>, 3> m_Recent;
  Brick<T>                m_Best;
  Brick<T>                m_Channel;
  Brick<T>                m_Before;
  Brick<T>                m_After;

  // Of all scales so far.
  Brick<T>              m_Strength;
  std::vector<Brick<T>> m_Details; // the orientation's components, the scale and the curvature
};

template <typename T>
void
RunTiles(const OrientedPlan &          plan,
         const Source &                source,
         const std::optional<Source> & mask,
         const BankTargets &           targets,
         Workers &                     workers)
{
  const Box & region = targets.strength.box;
  const auto  make = [&] { return BankTile<T>(plan, source, targets); };
  ForEachTile(region,
              ChooseBankTile(plan, region, mask.has_value()),
              workers,
              make,
              [&](BankTile<T> & bank, const Box & tile, Workers & worker) { bank.Run(tile, mask, worker); });
}
} // namespace

double
BankScratchBytes(const OrientedPlan & plan, const Box & region, bool masked, unsigned threads)
{
  const Index size = ChooseBankTile(plan, region, masked);
  const auto  busy = std::min<Coordinate>(threads, Tiling(region, size).Count());
  // Intermediates and the detail outputs were measured to add at most 50 %. The base images come through rings.
  return static_cast<double>(busy) * (1.5 * TileBytes(plan, size) + RingBudget);
}

void
RunBank(const OrientedPlan &          plan,
        const Source &                source,
        const std::optional<Source> & mask,
        const BankTargets &           targets,
        Workers &                     workers)
{
  const Channel & first = plan.scales[0].channels[0];
  if (plan.settings.orientation && first.convolution)
  {
    first.convolution->Run({ source }, { targets.strength }, workers);
    return;
  }
  (plan.type == SampleType::Float ? RunTiles<float> : RunTiles<double>)(plan, source, mask, targets, workers);
}
} // namespace itk::fastfiltering
