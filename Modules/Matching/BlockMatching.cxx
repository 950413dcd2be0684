#include "Core/Text.h"
#include "Engine/Tiles.h"
#include "Matching/Matching.h"

#include <cmath>
#include <tuple>

namespace itk::fastfiltering
{
namespace
{
/** Keeps the best window for one block. */
class BestWindow final : public MatchCollector
{
public:
  BestWindow(const BlockSearch & search, const Index & block)
    : m_Search(search)
    , m_Block(block)
  {}

  [[nodiscard]] double
  Limit() const override
  {
    return std::get<0>(m_Best);
  }

  [[nodiscard]] bool
  Wants(double cost, const Index & window) const override
  {
    return cost < Limit() || KeyOf(cost, window) < m_Best;
  }

  void
  Offer(double cost, const Index & window) override
  {
    if (Wants(cost, window))
    {
      m_Best = KeyOf(cost, window);
      displacement = DisplacementTo(window);
    }
  }

  Grid::Point displacement{};

private:
  using Key = std::tuple<double, double, Index>;

  [[nodiscard]] Grid::Point
  DisplacementTo(const Index & window) const
  {
    Grid::Point vector{};
    for (unsigned axis = 0; axis < m_Search.dimension; ++axis)
    {
      for (unsigned row = 0; row < m_Search.dimension; ++row)
      {
        vector[row] += static_cast<double>(window[axis] - m_Block[axis]) * m_Search.steps[axis][row];
      }
    }
    return vector;
  }

  [[nodiscard]] Key
  KeyOf(double cost, Index window) const
  {
    double square = 0;
    for (const double component : DisplacementTo(window))
    {
      square += component * component;
    }
    std::reverse(window.begin(), window.end());
    return { cost,
             static_cast<float>(square),
             window }; // The length is rounded, so that a rotated grid has the same ties as an upright one.
  }

  const BlockSearch & m_Search;
  Index               m_Block;
  Key                 m_Best{ HUGE_VAL, 0, {} };
};

/** One thread's rejection cascades, in float and in double. The choice affects only the speed, not the result. */
class BlockMatcher
{
public:
  BlockMatcher(const BlockSearch & search, const Source & moving)
    : m_Search(search)
    , m_Moving(moving)
  {}

  /** Returns the number of windows that were summed in double. */
  Coordinate
  Match(const Index & block, const std::vector<double> & samples, BestWindow & best, Workers & workers)
  {
    if (!std::all_of(samples.begin(), samples.end(), [](double value) { return std::abs(value) < 1e130; }))
    {
      return 0;
    }
    const auto search = [&](auto & held) {
      const Box range = Pad({}, m_Search.radius);
      auto &    cascade = held ? *held : held.emplace(m_Search.size, m_Search.metric, range.size);
      cascade.counts = {};
      cascade.SetPattern(samples);
      cascade.Load(m_Moving, Dilate({ block }, range));
      cascade.Try(block, best);
      const bool flat = std::equal(samples.begin() + 1, samples.end(), samples.begin()); // Its correlation is always 0.
      if (best.Limit() > (m_Search.metric == Metric::NormalizedCorrelation && !flat ? -1 : 0))
      {
        cascade.Search(best, SearchMode::Complete, workers);
      }
      return cascade.counts.exact;
    };
    return SuitsFloat(m_Moving.view.type, samples) ? search(m_Floats) : search(m_Doubles);
  }

private:
  const BlockSearch &                     m_Search;
  const Source &                          m_Moving;
  std::optional<RejectionCascade<float>>  m_Floats;
  std::optional<RejectionCascade<double>> m_Doubles;
};

bool
IsOutside(const std::optional<Source> & mask, const Box & block)
{
  const std::vector<double> inside = mask ? ReadSamples(*mask, block) : std::vector{ 1.0 };
  return std::none_of(inside.begin(), inside.end(), IsInsideMask);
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

Coordinate
MatchBlocks(const BlockSearch &           search,
            const Source &                fixed,
            const Source &                moving,
            const std::optional<Source> & mask,
            const View &                  displacements,
            const View &                  scores,
            Workers &                     workers)
{
  std::atomic<Coordinate> exact{ 0 };
  const auto              make = [&] { return BlockMatcher(search, moving); };
  ForEachTile(displacements.box,
              { 16, 1, 1, 1, 1, 1, 1, 1 },
              workers,
              make,
              [&](BlockMatcher & matcher, const Box & tile, Workers & worker) {
                ForEachPosition(tile, 0, [&](const Index & position) {
                  const Box  block = search.Pixels({ position });
                  BestWindow best(search, block.start);
                  if (!IsOutside(mask, block))
                  {
                    exact += matcher.Match(block.start, ReadSamples(fixed, block), best, worker);
                  }
                  const double score = std::isfinite(best.Limit()) ? ScoreOf(best.Limit(), search.metric) : NAN;
                  RowWriter<double>(scores, 0).Write(position, 1, &score);
                  for (unsigned axis = 0; axis < search.dimension; ++axis)
                  {
                    RowWriter<double>(displacements, axis).Write(position, 1, &best.displacement[axis]);
                  }
                });
              });
  return exact;
}
} // namespace itk::fastfiltering
