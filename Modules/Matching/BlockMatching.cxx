#include "Core/Costs.h"
#include "Core/Text.h"
#include "Engine/Tiles.h"
#include "Matching/SharedDifferences.h"
#include "Matching/Subpixel.h"

#include <atomic>

namespace itk::fastfiltering
{
namespace
{
/** Keeps the best window for one block. */
class BestWindow final : public MatchCollector
{
public:
  BestWindow(const BlockSearch & search, const Index & block, BlockMatch & best)
    : m_Search(search)
    , m_Block(block)
    , m_Best(best)
  {}

  [[nodiscard]] double
  Limit(const Index &) const override
  {
    return m_Best.cost;
  }

  void
  Offer(double cost, const Index & window) override
  {
    if (cost < m_Best.cost ||
        (cost == m_Best.cost && m_Search.TieKey(window - m_Block) < m_Search.TieKey(m_Best.displacement)))
    {
      m_Best = { true, window - m_Block, cost };
    }
  }

private:
  const BlockSearch & m_Search;
  Index               m_Block;
  BlockMatch &        m_Best;
};

/** What the threads share. Tiles have their axes in `order`. */
struct BlockJob
{
  const BlockSearch &           search;
  const Source &                fixed;
  const Source &                moving;
  const std::optional<Source> & mask;
  AxisOrder                     order;
  BlockSearch                   reordered;
  std::vector<Index>            displacements{}; // for shared differences; none if each block is sought by itself
};

RejectionCascade
CascadeFor(const BlockSearch & search)
{
  return { Pad({}, search.radius).size, search.size, Samples({ {}, search.size }) };
}

/** One thread's work. */
class BlockMatcher
{
public:
  explicit BlockMatcher(const BlockJob & job)
    : m_Job(job)
    , m_Search(job.search)
    , m_Natural(job.order.Inverse())
    , m_Floats(job.reordered, job.displacements)
    , m_Doubles(job.reordered, job.displacements)
  {}

  /** Returns the number of sums in double. */
  Coordinate
  Run(const Box & tile, const View & displacements, const View & scores, Workers & workers)
  {
    std::vector<BlockMatch> matches;
    ForEachPosition(tile, 0, [&](const Index & position) {
      const std::vector<double> inside =
        m_Job.mask ? ReadSamples(*m_Job.mask, PixelsOf(position)) : std::vector<double>();
      matches.push_back({ inside.empty() || std::any_of(inside.begin(), inside.end(), IsInsideMask) });
    });
    Coordinate exact = m_Job.displacements.empty() ? 0 : MatchTogether(tile, matches, workers);

    const RowWriter<double>        scoreWriter(scores, 0);
    std::vector<RowWriter<double>> writers;
    for (unsigned axis = 0; axis < m_Search.dimension; ++axis)
    {
      writers.emplace_back(displacements, axis);
    }
    auto match = matches.begin();
    ForEachPosition(tile, 0, [&](const Index & position) {
      const Box block = PixelsOf(position);
      exact += m_Job.displacements.empty() && match->isSought ? MatchAlone(block, *match, workers) : 0;
      const Grid::Point vector = m_Search.ToPhysical(Refined(block, *match, workers));
      const double      score = std::isfinite(match->cost) ? ScoreOf(match->cost, m_Search.metric) : NAN;
      scoreWriter.Write(m_Natural.Apply(position), 1, &score);
      for (unsigned axis = 0; axis < m_Search.dimension; ++axis)
      {
        writers[axis].Write(m_Natural.Apply(position), 1, &vector[axis]);
      }
      ++match;
    });
    return exact;
  }

private:
  [[nodiscard]] Box
  PixelsOf(const Index & position) const
  {
    return m_Search.Pixels({ m_Natural.Apply(position) });
  }

  Coordinate
  MatchTogether(const Box & tile, std::vector<BlockMatch> & matches, Workers & workers)
  {
    const Source fixed = m_Job.order.Apply(m_Job.fixed);
    const Source moving = m_Job.order.Apply(m_Job.moving);
    if (!FitsFloat(fixed.view.type) || !FitsFloat(moving.view.type) ||
        !m_Floats.Match(fixed, moving, tile, matches, workers))
    {
      m_Doubles.Match(fixed, moving, tile, matches, workers);
    }
    std::for_each(
      matches.begin(), matches.end(), [&](BlockMatch & one) { one.displacement = m_Natural.Apply(one.displacement); });
    return std::exchange(m_Floats.exactCount, 0) + std::exchange(m_Doubles.exactCount, 0);
  }

  Coordinate
  MatchAlone(const Box & block, BlockMatch & match, Workers & workers)
  {
    std::vector<double> samples = ReadSamples(m_Job.fixed, block);
    if (!std::all_of(samples.begin(), samples.end(), [](double value) { return std::abs(value) < LargestBlockValue; }))
    {
      return 0;
    }
    const Pattern pattern({ { {}, block.size }, std::move(samples) }, m_Search.metric);
    const auto    read = [&](auto & brick) {
      brick.Read(m_Job.moving, 0, Pad(block, m_Search.radius));
      return brick.AsView();
    };
    const View region = FitsFloat(m_Job.moving.view.type) ? read(m_FloatRegion) : read(m_DoubleRegion);
    match.cost = ExactScorer(pattern, region).Cost(block.start);
    if (match.cost <= (pattern.norm > 0 ? LeastCost(m_Search.metric) : 0))
    {
      return 1;
    }
    BestWindow         best(m_Search, block.start, match);
    OneWorker          unreported(workers, 0);
    RejectionCascade & cascade = m_Cascade ? *m_Cascade : m_Cascade.emplace(CascadeFor(m_Search));
    return 1 + cascade
                 .Run(pattern, { region, region.box, {} }, Pad({ block.start }, m_Search.radius), { &best }, unreported)
                 .exact;
  }

  /** The displacement in pixels. */
  Grid::Point
  Refined(const Box & block, const BlockMatch & match, Workers & workers)
  {
    Grid::Point pixels{};
    if (m_Search.isSubpixel && match.isSought && std::isfinite(match.cost))
    {
      const Pattern pattern({ { {}, block.size }, ReadSamples(m_Job.fixed, block) }, m_Search.metric);
      pixels = m_Refiner.Refine(
        pattern, m_Job.moving, block.start + match.displacement, Pad({ block.start }, m_Search.radius));
      workers.Advance(0);
    }
    std::transform(pixels.begin(), pixels.end(), match.displacement.begin(), pixels.begin(), std::plus<>());
    return pixels;
  }

  const BlockJob &                m_Job;
  const BlockSearch &             m_Search;
  AxisOrder                       m_Natural;
  SharedDifferences<float>        m_Floats;
  SharedDifferences<double>       m_Doubles;
  std::optional<RejectionCascade> m_Cascade;
  Brick<float>                    m_FloatRegion;
  Brick<double>                   m_DoubleRegion;
  SubpixelRefiner                 m_Refiner;
};

/** All within the radius, in the order in which they win ties. */
std::vector<Index>
ListDisplacements(const BlockSearch & search)
{
  std::vector<std::pair<std::pair<float, Index>, Index>> keyed;
  ForEachPosition(Pad({}, search.radius), 0, [&](const Index & one) { keyed.emplace_back(search.TieKey(one), one); });
  std::sort(keyed.begin(), keyed.end());
  std::vector<Index> displacements(keyed.size());
  std::transform(keyed.begin(), keyed.end(), displacements.begin(), [](const auto & entry) { return entry.second; });
  return displacements;
}
} // namespace

Grid
BlockSearch::Blocks() const
{
  VerifyMetric(metric);
  ConvolutionWindow(size, "BlockSize");
  const auto beyond = [](Coordinate length) { return length < 0 || length > MaximumKernelVolume; };
  if (std::any_of(radius.begin(), radius.end(), beyond) || Samples(Pad({ {}, size }, radius)) > MaximumKernelVolume)
  {
    Refuse("SearchRadius is ",
           IndexText(radius, dimension),
           "; with it a block must span at most ",
           MaximumKernelVolume,
           " pixels.");
  }
  Grid grid;
  for (unsigned axis = 0; axis < dimension; ++axis)
  {
    if (stride[axis] < 1 || stride[axis] > Coordinate{ 1 } << 32)
    {
      Refuse("BlockStride is ",
             static_cast<std::size_t>(stride[axis]),
             " on axis ",
             axis,
             "; it must be from 1 to 4294967296, or 0 for the block's size.");
    }
    grid.region.size[axis] = std::max<Coordinate>(domain.size[axis] - size[axis], 0) / stride[axis] + 1;
    grid.origin[axis] = static_cast<double>(domain.start[axis]) + static_cast<double>(size[axis] - 1) / 2;
    grid.axes[axis][axis] = static_cast<double>(stride[axis]);
  }
  return grid;
}

Box
BlockSearch::Pixels(const Box & blocks) const
{
  Box pixels;
  for (unsigned axis = 0; axis < dimension; ++axis)
  {
    pixels.start[axis] = domain.start[axis] + blocks.start[axis] * stride[axis];
    pixels.size[axis] = (blocks.size[axis] - 1) * stride[axis] + size[axis];
  }
  return pixels;
}

Box
BlockSearch::Searched(const Box & blocks) const
{
  Index reach = radius;
  std::for_each(
    reach.begin(), reach.end(), [&](Coordinate & one) { one += isSubpixel && one > 0 ? SubpixelMargin : 0; });
  return Pad(Pixels(blocks), reach);
}

Grid::Point
BlockSearch::ToPhysical(const Grid::Point & pixels) const
{
  Grid::Point vector{};
  for (unsigned axis = 0; axis < dimension; ++axis)
  {
    for (unsigned row = 0; row < dimension; ++row)
    {
      vector[row] += pixels[axis] * steps[axis][row];
    }
  }
  return vector;
}

std::pair<float, Index>
BlockSearch::TieKey(Index displacement) const
{
  Grid::Point pixels{};
  std::copy(displacement.begin(), displacement.end(), pixels.begin());
  double square = 0;
  for (const double component : ToPhysical(pixels))
  {
    square += component * component;
  }
  std::reverse(displacement.begin(), displacement.end());
  return { static_cast<float>(square), displacement }; // Rounded, a turned grid has the same ties as an upright one.
}

BlockCounts
MatchBlocks(const BlockSearch &           search,
            const Source &                fixed,
            const Source &                moving,
            const std::optional<Source> & mask,
            const View &                  displacements,
            const View &                  scores,
            Workers &                     workers)
{
  BlockJob      job{ search, fixed, moving, mask, AxisOrder(search.domain.size), search };
  BlockSearch & reordered = job.reordered;
  reordered.dimension = MaximumDimension;
  reordered.domain = job.order.Apply(search.domain);
  for (Index * const lengths : { &reordered.size, &reordered.stride, &reordered.radius })
  {
    *lengths = job.order.Apply(*lengths);
  }

  // The method is chosen for all blocks on one thread, as the two may round differently.
  const auto   cycles = [&](const Index & size) { return SharedDifferences<float>::Cycles(reordered, size); };
  const Index  all = job.order.Apply(search.Blocks().region.size);
  const Index  usual = ChooseTileSize(all, Lanes(sizeof(float)), 1, cycles);
  const double alone = cost::BlockSearch + cost::BlockSearchShare * CascadeFor(search).Cycles();
  const Box    blocks = job.order.Apply(displacements.box);
  Index        tileSize{ 4, 1, 1, 1, 1, 1, 1, 1 };
  if (cycles(usual) < alone * Samples({ {}, usual }))
  {
    job.displacements = job.order.Apply(ListDisplacements(search));
    tileSize = ChooseTileSize(blocks.size, Lanes(sizeof(float)), workers.Count(), cycles);
  }

  std::atomic<Coordinate> exact{ 0 };
  ForEachTile(
    blocks,
    tileSize,
    workers,
    [&] { return BlockMatcher(job); },
    [&](BlockMatcher & matcher, const Box & tile, Workers & worker) {
      exact += matcher.Run(tile, displacements, scores, worker);
    });
  return { !job.displacements.empty(), exact };
}
} // namespace itk::fastfiltering
