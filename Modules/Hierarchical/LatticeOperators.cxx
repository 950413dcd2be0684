#include "Hierarchical/LatticeOperators.h"
#include "Core/Costs.h"
#include "Engine/Brick.h"
#include "Engine/Tiles.h"

#include <algorithm>

namespace itk::fastfiltering
{
namespace
{
/** Calls `visit(nodes, neighbours, stride, count, weight)` for each tap and each row of coarse nodes. Skips nodes whose
 * windows leave the fine brick: they are the corners of a rotated box, and no output needs them. */
template <typename TVisitor>
void
ForEachTapOfRows(const Lattice &    lattice,
                 const Kernel &     kernel,
                 Brick<double> &    coarse,
                 Brick<double> &    fine,
                 ProgressReporter & progress,
                 const TVisitor &   visit)
{
  std::vector<std::pair<Coordinate, double>> taps;
  kernel.ForEachTap([&](const Index & offset, double weight) { taps.emplace_back(Dot(offset, fine.strides), weight); });
  const Index along = lattice.Fine(Index{ 1 });
  const Box   centres = Erode(fine.box, kernel.window);
  ForEachPosition(coarse.box, 1, [&](Index node) {
    const Index first = lattice.Fine(node);
    Interval    fitting{ 0, coarse.box.size[0] - 1 };
    for (unsigned axis = 0; axis < MaximumDimension; ++axis)
    {
      if (along[axis] > 0)
      {
        fitting = { std::max(fitting.first, CeilDivide(centres.start[axis] - first[axis], along[axis])),
                    std::min(fitting.last, FloorDivide(centres.End(axis) - 1 - first[axis], along[axis])) };
      }
      else if (!centres.Holds(axis, first[axis]))
      {
        return;
      }
    }
    if (fitting.Size() > 0)
    {
      node[0] += fitting.first;
      auto * const centre = fine.At(lattice.Fine(node));
      for (const auto & [offset, weight] : taps)
      {
        visit(coarse.At(node), centre + offset, Dot(along, fine.strides), fitting.Size(), weight);
      }
    }
    progress.Spend(static_cast<double>(coarse.box.size[0]) * static_cast<double>(taps.size()));
  });
}

/** Reduces by `levels` levels, or expands by one. A tile passes through a brick for each level. */
class LatticeOperator final : public UnaryOperator
{
public:
  LatticeOperator(const Lattice & lattice, Kernel kernel, bool expands, unsigned levels = 1)
    : UnaryOperator(BorderRule::Replicate)
    , m_Lattice(lattice)
    , m_Kernel(std::move(kernel))
    , m_Expands(expands)
  {
    m_FlushesDenormals = true;
    description = expands ? "expansion on a lattice" : "reduction on a lattice";
    for (unsigned left = levels + 1; !expands && left-- > 0;)
    {
      m_Levels.emplace_back(lattice.Power(left), lattice.Window(m_Kernel.window, left));
    }
  }

private:
  [[nodiscard]] Box
  InputRegion(const Box & target, const Box & domain) const override
  {
    return domain.Clamp(LevelBoxes(target).front());
  }

  /** Unbounded: on a rotated lattice, no box has a border that can be replicated to give the result beyond it. */
  [[nodiscard]] Box
  OutputSupport(const Box &) const override
  {
    return { Filled(-(Coordinate{ 1 } << 60)), Filled(Coordinate{ 1 } << 61) };
  }

  [[nodiscard]] double
  Cycles(const Box & target, const Box &) const override
  {
    const std::vector<Box> boxes = LevelBoxes(target);
    return Products(boxes) + Samples(boxes.front()) + Samples(target);
  }

  void
  Fill(const Source & source, const Targets & targets, Workers & workers) const override
  {
    const View & target = targets[0];
    const auto   boxes = [&](const Index & size) { return LevelBoxes(Middle(target.box, size)); };
    const Index  tileSize = ChooseTileSize(target.box.size, 1, workers.Count(), [&](const Index & size) {
      const std::vector<Box> all = boxes(size);
      const double           samples = Samples(all.front()) + Samples(all.back());
      const double           budget = std::max(0x1p17, 8 * Samples(boxes(Filled(1)).front()));
      return (cost::StartOperator / 10 + Products(all) + samples) * OverBudget(samples, budget);
    });
    Execute(source, targets, tileSize, Products(boxes(tileSize)), workers, [this] { return Processor{ *this }; });
  }

  /** The box that is read from the source, then the box that each level computes. */
  [[nodiscard]] std::vector<Box>
  LevelBoxes(const Box & tile) const
  {
    if (m_Expands)
    {
      const Box centres = Dilate(tile, Mirror(m_Kernel.window));
      return { m_Lattice.Coarse(centres), Dilate(centres, m_Kernel.window) };
    }
    // Each box is derived from the tile directly, since bounding boxes of rotated boxes would grow at every level.
    std::vector<Box> boxes;
    boxes.reserve(m_Levels.size());
    for (const auto & [lattice, window] : m_Levels)
    {
      boxes.push_back(Dilate(lattice.Fine(tile), window));
    }
    return boxes;
  }

  struct Processor
  {
    void
    Run(const Source & source, const Targets & tiles, Coordinate component, ProgressReporter & progress)
    {
      const std::vector<Box> boxes = owner.LevelBoxes(tiles[0].box);
      from.Read(source, component, boxes.front());
      for (std::size_t level = 1; level < boxes.size(); ++level)
      {
        to.Clear(boxes[level]);
        owner.m_Expands ? owner.Expand(from, to, progress) : owner.Reduce(from, to, progress);
        std::swap(from, to);
      }
      from.Write(tiles[0], component);
    }

    const LatticeOperator & owner;
    Brick<double>           from{};
    Brick<double>           to{};
  };

  [[nodiscard]] double
  Products(const std::vector<Box> & boxes) const
  {
    double nodes = 0;
    for (std::size_t level = 1; level < boxes.size(); ++level)
    {
      nodes += Samples(boxes[m_Expands ? level - 1 : level]);
    }
    return nodes * static_cast<double>(m_Kernel.CountTaps());
  }

  void
  Reduce(Brick<double> & fine, Brick<double> & coarse, ProgressReporter & progress) const
  {
    const auto gather =
      [](double * nodes, const double * neighbours, Coordinate stride, Coordinate count, double weight) {
        for (Coordinate i = 0; i < count; ++i)
        {
          nodes[i] += weight * neighbours[i * stride];
        }
      };
    ForEachTapOfRows(m_Lattice, m_Kernel, coarse, fine, progress, gather);
  }

  void
  Expand(Brick<double> & coarse, Brick<double> & fine, ProgressReporter & progress) const
  {
    const auto scatter =
      [gain = m_Lattice.Determinant()](
        const double * nodes, double * neighbours, Coordinate stride, Coordinate count, double weight) {
        for (Coordinate i = 0; i < count; ++i)
        {
          neighbours[i * stride] += gain * weight * nodes[i];
        }
      };
    ForEachTapOfRows(m_Lattice, m_Kernel, coarse, fine, progress, scatter);
  }

  Lattice                              m_Lattice;
  Kernel                               m_Kernel;
  bool                                 m_Expands;
  std::vector<std::pair<Lattice, Box>> m_Levels; // of a reduction: from the tile to each level's box
};
} // namespace

OperatorPointer
ReduceOnLattice(const Lattice & lattice, Kernel kernel, unsigned levels)
{
  return std::make_shared<LatticeOperator>(lattice, std::move(kernel), false, levels);
}

OperatorPointer
ExpandOnLattice(const Lattice & lattice, Kernel kernel)
{
  return std::make_shared<LatticeOperator>(lattice, std::move(kernel), true);
}
} // namespace itk::fastfiltering
