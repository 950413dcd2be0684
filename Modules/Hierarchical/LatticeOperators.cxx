#include "Hierarchical/LatticeOperators.h"
#include "Engine/Brick.h"
#include "Engine/Tiles.h"

#include <algorithm>

namespace itk::fastfiltering
{
namespace
{
/** Calls `visit(nodes, neighbours, stride, count, weight)` for each tap and each row of coarse nodes, as far as their
 * windows lie within the fine brick. A turned box has corners beyond that, which no output needs. */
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

/** What reduction and expansion share: a tile passes through a brick for each level. */
class LatticeStep : public Step
{
public:
  LatticeStep(const Lattice & lattice, Kernel kernel, bool expands)
    : m_Lattice(lattice)
    , m_Kernel(std::move(kernel))
    , m_Expands(expands)
  {}

  [[nodiscard]] Box
  InputRegion(const Box & target, const Box & domain) const override
  {
    return domain.Clamp(Boxes(target).front());
  }

  /** A turned border is no box's, so later steps must see all that they read. */
  [[nodiscard]] Box
  OutputSupport(const Box &) const override
  {
    return { Filled(-(Coordinate{ 1 } << 60)), Filled(Coordinate{ 1 } << 61) };
  }

  [[nodiscard]] Demand
  Predict(const Box & target, const Box &) const override
  {
    const std::vector<Box> boxes = Boxes(target);
    return { Products(boxes) + Samples(boxes.front()) + Samples(target), 0 };
  }

  [[nodiscard]] PreparedOperator
  Prepare(const Source & source, const Box &, Workers &) const override
  {
    return [this, source](const View & target, Workers & workers) {
      const auto  boxes = [&](const Index & size) { return Boxes(Middle(target.box, size)); };
      const Index tileSize = ChooseTileSize(target.box.size, 1, workers.Count(), [&](const Index & size) {
        const std::vector<Box> all = boxes(size);
        const double           samples = Samples(all.front()) + Samples(all.back());
        const double           budget = std::max(0x1p17, 8 * Samples(boxes(Filled(1)).front()));
        return (1e4 + Products(all) + samples) * OverBudget(samples, budget);
      });
      ForEachTile(source, target, tileSize, Products(boxes(tileSize)), workers, [this] { return Processor{ *this }; });
    };
  }

protected:
  /** What is read, then what each level makes. */
  [[nodiscard]] virtual std::vector<Box>
  Boxes(const Box & tile) const = 0;

  Lattice m_Lattice;
  Kernel  m_Kernel;

private:
  struct Processor
  {
    void
    Run(const Source & source, const View & tile, Coordinate component, ProgressReporter & progress)
    {
      const std::vector<Box> boxes = step.Boxes(tile.box);
      from.Read(source, component, boxes.front());
      for (std::size_t level = 1; level < boxes.size(); ++level)
      {
        to.Clear(boxes[level]);
        step.m_Expands ? step.Expand(from, to, progress) : step.Reduce(from, to, progress);
        std::swap(from, to);
      }
      from.Write(tile, component);
    }

    const LatticeStep & step;
    Brick<double>       from{};
    Brick<double>       to{};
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

  bool m_Expands;
};

class Reduction final : public LatticeStep
{
public:
  Reduction(const Lattice & lattice, Kernel kernel, unsigned levels)
    : LatticeStep(lattice, std::move(kernel), false)
  {
    for (unsigned left = levels + 1; left-- > 0;)
    {
      m_Levels.emplace_back(lattice.Power(left), lattice.Window(m_Kernel.window, left));
    }
  }

private:
  /** Each box comes straight from the tile: the bounding box of a turned bounding box would grow with every level. */
  [[nodiscard]] std::vector<Box>
  Boxes(const Box & tile) const override
  {
    std::vector<Box> boxes;
    boxes.reserve(m_Levels.size());
    for (const auto & [lattice, window] : m_Levels)
    {
      boxes.push_back(Dilate(lattice.Fine(tile), window));
    }
    return boxes;
  }

  std::vector<std::pair<Lattice, Box>> m_Levels;
};

class Expansion final : public LatticeStep
{
public:
  Expansion(const Lattice & lattice, Kernel kernel)
    : LatticeStep(lattice, std::move(kernel), true)
  {}

private:
  [[nodiscard]] std::vector<Box>
  Boxes(const Box & tile) const override
  {
    const Box centres = Dilate(tile, Mirror(m_Kernel.window));
    return { m_Lattice.Coarse(centres), Dilate(centres, m_Kernel.window) };
  }
};
} // namespace

StepPointer
ReduceOnLattice(const Lattice & lattice, Kernel kernel, unsigned levels)
{
  return std::make_shared<Reduction>(lattice, std::move(kernel), levels);
}

StepPointer
ExpandOnLattice(const Lattice & lattice, Kernel kernel)
{
  return std::make_shared<Expansion>(lattice, std::move(kernel));
}
} // namespace itk::fastfiltering
