#include "Median/Median.h"

#include "Core/Costs.h"
#include "Core/Text.h"
#include "Engine/AxisOrder.h"
#include "Engine/Rows.h"
#include "Engine/Tiles.h"
#include "Median/SelectionNetwork.h"
#include "Median/SlidingHistogram.h"
#include "Median/SortKeys.h"
#include "Reshuffling/SharedSums.h"
#include "Stencil/StencilOperator.h"

namespace itk::fastfiltering
{
namespace
{
/** What the tiles of one median share. */
struct MedianPlan
{
  Kernel                          members;
  double                          rank;
  SampleType                      type;      // in which the pixels are compared
  std::optional<SelectionNetwork> network{}; // or else a sliding histogram
  OperatorPointer                 counter{}; // the sum under the element, where that is the faster way for a mask
};

/** Reads a tile as keys, has one of the methods fill it, and writes it. */
template <typename K>
class MedianExecutor
{
public:
  explicit MedianExecutor(const MedianPlan & plan)
    : m_Plan(plan)
    , m_Histogram(plan.rank)
  {
    if (plan.network)
    {
      m_Network.emplace(*plan.network);
    }
  }

  void
  Run(const Source & source, const Targets & tiles, Coordinate component, ProgressReporter & progress)
  {
    WithSampleType(m_Plan.type, [&](auto zero) {
      using T = decltype(zero);
      if constexpr (IsLane<T> && std::is_same_v<KeyOf<T>, K>)
      {
        const View & tile = tiles[0];
        const Box    box = Dilate(tile.box, m_Plan.members.window);
        Place(tile.box.size);
        ReadBox(source, component, box, reinterpret_cast<T *>(m_Brick.keys), m_Brick.strides);
        m_Brick.hasNaNs = m_Keys.toKeys(m_Brick.keys, m_Brick.count, m_Traits);

        const RowWriter<T> writer(tile, component);
        Fill(progress.workers, [&](Index position, Coordinate rows, K * results) {
          m_Keys.toSamples(results, (rows - 1) * box.size[0] + tile.box.size[0], m_Traits);
          position = position + tile.box.start;
          for (Coordinate row = 0; row < rows; ++row, ++position[1])
          {
            writer.Write(position, tile.box.size[0], reinterpret_cast<const T *>(results + row * box.size[0]));
          }
          progress.Spend(progress.totalCycles * static_cast<double>(rows * tile.box.size[0]) /
                         static_cast<double>(Volume(tile.box.size) * tile.components));
        });
      }
    });
  }

private:
  void
  Place(const Index & tileSize)
  {
    if (tileSize == m_Brick.tileSize)
    {
      return;
    }
    const Box & window = m_Plan.members.window;
    const Index size = Dilate({ {}, tileSize }, window).size;
    m_Brick = { m_Memory.Hold(Volume(size)), Volume(size), DenseStrides(size), tileSize, {} };
    m_Plan.members.ForEachTap(
      [&](const Index & offset, double) { m_Brick.offsets.push_back(Dot(offset - window.start, m_Brick.strides)); });
  }

  void
  Fill(Workers & workers, const RowSink<K> & sink)
  {
    const auto values = m_Plan.counter ? m_Keys.twoValues(m_Brick.keys, m_Brick.count) : std::nullopt;
    if (values && (!m_Brick.hasNaNs || values->low == values->high))
    {
      Count(*values, workers, sink);
    }
    else
    {
      m_Network ? m_Network->Run(m_Brick, sink) : m_Histogram.Run(m_Brick, sink);
    }
  }

  /** The result is the low value wherever the window has enough of that. */
  void
  Count(KeyPair<K> values, Workers & workers, const RowSink<K> & sink)
  {
    const Box  tile{ {}, m_Brick.tileSize };
    const Box  box = Dilate(tile, m_Plan.members.window);
    const View counts = View::Dense(m_Counts.Hold(Volume(tile.size)), SampleType::Int32, 1, tile);
    if (values.low != values.high)
    {
      K * const keys = m_Brick.keys;
      std::transform(keys, keys + m_Brick.count, keys, [values](K key) { return key == values.low ? 1 : 0; });
      PartOfJob unreported(workers, 0);
      m_Plan.counter->Run({ { View::Dense(keys, SampleTypeOf<K>, 1, box), box, {} } }, { counts }, unreported);
    }
    const auto place = static_cast<std::int32_t>(PlaceOfRank(m_Plan.rank, m_Brick.offsets.size()));
    K * const  results = m_Results.Hold(tile.size[0]);
    ForEachPosition(tile, 1, [&](const Index & position) {
      const auto * lows = reinterpret_cast<const std::int32_t *>(counts.At(position));
      std::transform(lows, lows + tile.size[0], results, [values, place](std::int32_t count) {
        return count > place ? values.low : values.high;
      });
      sink(position, 1, results);
    });
  }

  const MedianPlan &                m_Plan;
  SampleTraits                      m_Traits = TraitsOf(m_Plan.type);
  KeyFunctions<K>                   m_Keys = KeyFunctionsFor<K>();
  KeyBrick<K>                       m_Brick;
  Scratch<K>                        m_Memory{ 0 };
  Scratch<K>                        m_Results{ 0 };
  Scratch<std::int32_t>             m_Counts{ 0 };
  std::optional<NetworkExecutor<K>> m_Network;
  SlidingHistogram<K>               m_Histogram;
};

/** The pixels that enter the window when it takes a step along the first axis. */
double
CountRuns(const Kernel & members)
{
  double runs = 0;
  for (std::size_t i = 0; i < members.weights.size(); ++i)
  {
    runs += members.weights[i] != 0 && (i % members.window.size[0] == 0 || members.weights[i - 1] == 0) ? 1 : 0;
  }
  return runs;
}

class MedianOperator final : public UnaryOperator
{
public:
  MedianOperator(const Kernel & members, double rank, const Workload & workload, MedianMethod method)
    : UnaryOperator(workload.border, members.window)
    , m_Plan{ members, rank, ComparisonType(workload) }
    , m_Pixels(members.CountTaps())
    , m_Runs(CountRuns(members))
  {
    const auto perSample = [&](bool usesNetwork) {
      const Index size = TileSize(workload.size, 1, usesNetwork);
      return TileCycles(size, usesNetwork) / Samples({ {}, size });
    };
    const double network = perSample(true);
    const double histogram = perSample(false);
    m_SampleCycles = std::min(network, histogram);
    if (const char * force = std::getenv("FORCE"); force                             ? *force == 'n'
                                                   : method == MedianMethod::Fastest ? network < histogram
                                                                                     : method == MedianMethod::Network)
    {
      m_Plan.network.emplace(m_Pixels, rank);
    }
    if (m_SampleCycles > cost::CountedSample)
    {
      const Workload counts{ m_Plan.type, SampleType::Int32, workload.size };
      m_Plan.counter =
        PlanStencil(*SharedSumsGraph(members, Multiples::Integer), counts, SampleType::Int32, Algebra::Sum);
    }
    description = Text(m_Plan.network ? "A selection network" : "A sliding histogram",
                       " for a window of ",
                       m_Pixels,
                       " pixels, ",
                       NameOf(m_Plan.type),
                       m_Plan.counter ? "; a count for each tile that has only two values" : "");
  }

private:
  [[nodiscard]] double
  TileCycles(const Index & size, bool usesNetwork) const
  {
    const Box    brick = Dilate({ {}, size }, m_Window);
    const double rows = Samples({ {}, size }) / static_cast<double>(size[0]);
    const double brickRows = Samples(brick) / static_cast<double>(brick.size[0]);
    const auto   lanes = static_cast<double>(Lanes(BytesOf(m_Plan.type)));
    const auto   keyBytes = static_cast<double>(BytesOf(m_Plan.type));
    const double bytes = Samples(brick) * (keyBytes + (usesNetwork ? 0 : 2 * sizeof(std::uint32_t)));
    double       cycles = cost::MedianTile + cost::StencilImageRow * (rows + brickRows) +
                    Samples(brick) * cost::TransferVector / lanes + cost::MissedByte * bytes * MissRate(2 * bytes, 2);
    if (usesNetwork)
    {
      const double spills = 1 + MissRate(static_cast<double>(m_Pixels * VectorBytes()), 1);
      return cycles + rows * static_cast<double>(brick.size[0]) / lanes * SelectionNetwork::Cycles(m_Pixels) * spills;
    }
    // The larger the brick, the more empty bins lie between those of a window.
    const double search =
      cost::HistogramWord * std::sqrt(m_Runs) * Samples(brick) / (64 * static_cast<double>(m_Pixels));
    cycles += Samples(brick) * cost::SortedByte * keyBytes;
    return cycles + Samples({ {}, size }) * (cost::HistogramSearch + search + cost::HistogramUpdate * 2 * m_Runs);
  }

  [[nodiscard]] Index
  TileSize(const Index & regionSize, unsigned threads, bool usesNetwork) const
  {
    const auto sampleBytes = static_cast<double>(BytesOf(m_Plan.type) + 3 * sizeof(std::uint32_t));
    return ChooseTileSize(regionSize, 1, threads, [&](const Index & size) {
      return TileCycles(size, usesNetwork) *
             OverBudget(Samples(Dilate({ {}, size }, m_Window)) * sampleBytes, RingBudget / 2);
    });
  }

  void
  Fill(const Source & source, const Targets & targets, Workers & workers) const override
  {
    const Index tileSize = TileSize(targets[0].box.size, workers.Count(), m_Plan.network.has_value());
    WithSampleType(m_Plan.type, [&](auto zero) {
      Execute(source, targets, tileSize, TileCycles(tileSize, m_Plan.network.has_value()), workers, [&] {
        return MedianExecutor<KeyOf<decltype(zero)>>(m_Plan);
      });
    });
  }

  MedianPlan m_Plan;
  Coordinate m_Pixels;
  double     m_Runs;
};
} // namespace

OperatorPointer
PlanMedian(const Kernel & members, double rank, const Workload & workload, MedianMethod method)
{
  if (!(rank >= 0 && rank <= 1))
  {
    Refuse("Rank is ", rank, "; it must be from 0, for the least value, to 1, for the greatest.");
  }
  const AxisOrder       order(workload.size);
  const OperatorPointer plan =
    order.Restore(std::make_shared<MedianOperator>(order.Apply(members), rank, order.Apply(workload), method));
  return Described(plan, plan->description + '.');
}
} // namespace itk::fastfiltering
