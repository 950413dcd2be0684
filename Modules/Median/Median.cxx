#include "Median/Median.h"

#include "Core/Costs.h"
#include "Core/PlanTable.h"
#include "Engine/AxisOrder.h"
#include "Engine/Precision.h"
#include "Engine/Components.h"
#include "Engine/Tiles.h"
#include "Median/MedianExecutor.h"
#include "Reshuffling/SharedSums.h"
#include "Stencil/StencilOperator.h"

namespace itk::fastfiltering
{
namespace
{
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
  MedianOperator(const Kernel & members, double rank, const Workload & workload, std::optional<MedianMethod> method)
    : UnaryOperator(workload.border, members.window)
    , m_Plan{ members, rank, ComparisonType(workload) }
    , m_Pixels(members.CountTaps())
    , m_Runs(CountRuns(members))
  {
    m_SampleCycles = HUGE_VAL;
    for (const MedianMethod candidate : Candidates(method))
    {
      const Index size = TileSize(workload.size, 1, candidate);
      if (const double cycles = TileCycles(size, candidate) / Samples({ {}, size }); cycles < m_SampleCycles)
      {
        m_Plan.method = candidate;
        m_SampleCycles = cycles;
      }
    }
    if (m_Plan.method == MedianMethod::Network)
    {
      m_Plan.network.emplace(m_Pixels, rank);
    }
    if (m_SampleCycles > cost::CountedSample)
    {
      const Workload counts{ m_Plan.type, SampleType::Int32, workload.size };
      m_Plan.counter =
        PlanStencil(*SharedSumsGraph(members, Multiples::Integer), counts, SampleType::Int32, Algebra::Sum);
    }
    constexpr std::array names{ "a selection network",
                                "a sliding histogram of ranks",
                                "a sliding histogram of values" };
    description = PlanRow("Method", names.at(static_cast<std::size_t>(m_Plan.method)), ", in ", NameOf(m_Plan.type)) +
                  (m_Plan.counter ? PlanRow("", "a count, in tiles that have only two values") : "") +
                  PlanRow("Window", m_Pixels, " pixels");
  }

private:
  [[nodiscard]] std::vector<MedianMethod>
  Candidates(std::optional<MedianMethod> wanted) const
  {
    constexpr Coordinate      smallWindow = 27; // No histogram is worth pricing up to here.
    std::vector<MedianMethod> methods{ MedianMethod::Network, MedianMethod::RankHistogram };
    if (m_Pixels == Volume(m_Window.size) && m_Pixels <= ColumnHistograms::MostPixels && BytesOf(m_Plan.type) == 1)
    {
      methods.push_back(MedianMethod::ValueHistogram);
    }
    if (std::find(methods.begin(), methods.end(), wanted) != methods.end())
    {
      return { *wanted };
    }
    methods.resize(m_Pixels <= smallWindow ? 1 : methods.size());
    return methods;
  }

  [[nodiscard]] double
  TileCycles(const Index & size, MedianMethod method) const
  {
    const Box    brick = Dilate({ {}, size }, m_Window);
    const double samples = Samples({ {}, size });
    const double rows = samples / static_cast<double>(size[0]);
    const auto   width = static_cast<double>(brick.size[0]);
    const auto   lanes = static_cast<double>(Lanes(BytesOf(m_Plan.type)));
    const auto   keyBytes = static_cast<double>(BytesOf(m_Plan.type));
    const auto   pixels = static_cast<double>(m_Pixels);
    const double bytes = Samples(brick) * (keyBytes + (method == MedianMethod::RankHistogram ? 9 : 0));
    const double transfer = cost::MedianTile + cost::MedianRow * (rows + Samples(brick) / width) +
                            Samples(brick) * cost::TransferVector / lanes +
                            cost::MissedByte * bytes * MissRate(2 * bytes, 2);
    if (method == MedianMethod::Network)
    {
      const double spills = 1 + MissRate(pixels * static_cast<double>(VectorBytes()), 1);
      return transfer + rows * width / lanes * SelectionNetwork::Cycles(m_Pixels) * spills;
    }
    if (method == MedianMethod::ValueHistogram)
    {
      // Each plane of the tile starts its columns anew.
      const double planes = m_Runs / static_cast<double>(m_Window.size[1]);
      const double updates =
        planes * width * rows * static_cast<double>(size[1] + brick.size[1]) / static_cast<double>(size[1]);
      const double misses = 1 + MissRate(ColumnHistograms::ColumnBytes * width, 2);
      return transfer + cost::ColumnUpdate * updates * misses + cost::ColumnSearch * rows * width +
             cost::ColumnClear * width * rows / static_cast<double>(size[1]);
    }
    // The larger the brick, the more empty bins lie between those of a window.
    const double search = cost::RankSearch + cost::EmptyBin * std::sqrt(m_Runs) * Samples(brick) / pixels;
    return transfer + Samples(brick) * cost::SortedByte * (1 + keyBytes) +
           samples * (search + cost::RankUpdate * 2 * m_Runs);
  }

  [[nodiscard]] Index
  TileSize(const Index & regionSize, unsigned threads, MedianMethod method, Coordinate planes = 0) const
  {
    const auto sampleBytes = static_cast<double>((1 + 4 * planes) * BytesOf(m_Plan.type) + 3 * sizeof(std::uint32_t));
    return ChooseTileSize(regionSize, 1, threads, [&](const Index & size) {
      return TileCycles(size, method) *
             OverBudget(Samples(Dilate({ {}, size }, m_Window)) * sampleBytes, RingBudget / 2);
    });
  }

  void
  Fill(const Source & source, const Targets & targets, Workers & workers) const override
  {
    const Index tileSize =
      TileSize(targets[0].box.size, workers.Count(), m_Plan.method, Planes::BestGroup(source.view));
    const double cycles = TileCycles(tileSize, m_Plan.method);
    WithSampleType(m_Plan.type, [&](auto zero) {
      const auto make = [&] {
        return std::pair(MedianExecutor<KeyOf<decltype(zero)>>(m_Plan), Planes(RingBudget / 2));
      };
      ForEachTile(targets[0].box, tileSize, workers, make, [&](auto & own, const Box & tile, Workers & worker) {
        own.second.ForEachComponent(
          source, m_Window, targets[0].Cropped(tile), [&](const Source & from, const View & to, Coordinate component) {
            PartOfJob        part(worker, 1 / static_cast<double>(targets[0].components));
            ProgressReporter progress{ part, cycles };
            own.first.Run(from, to, component, progress);
          });
      });
    });
  }

  MedianPlan m_Plan;
  Coordinate m_Pixels;
  double     m_Runs;
};
} // namespace

OperatorPointer
PlanMedian(const Kernel & members, double rank, const Workload & workload, std::optional<MedianMethod> method)
{
  if (!(rank >= 0 && rank <= 1))
  {
    Refuse("Rank is ", rank, "; it must be from 0, for the least value, to 1, for the greatest.");
  }
  const AxisOrder order(workload.size);
  return order.Restore(std::make_shared<MedianOperator>(order.Apply(members), rank, order.Apply(workload), method));
}
} // namespace itk::fastfiltering
