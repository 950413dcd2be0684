#include "Separable/MapDifferences.h"
#include "Core/Costs.h"
#include "Engine/Brick.h"
#include "Engine/RowMapper.h"
#include "Engine/Tiles.h"

namespace itk::fastfiltering
{
namespace
{
/** The differences as a tree, from the last axis to the first. A pass is made as late as its readers allow: for a band
 * of rows, or for a whole plane if a pass along y reads it. For a Hessian whose filters of order 0 change nothing:
 *
 *   source --+-- z' (plane) --+-- y' -> yz
 *            |                +-- x' -> xz
 *            +-- y' (band) ------ x' -> xy
 *            +-- z'' -> zz,  y'' -> yy,  x'' -> xx
 */
struct DifferenceTree
{
  struct Pass
  {
    std::size_t       parent = 0;
    unsigned          axis = 0;
    Coordinate        order = 0;
    CentralDifference filter{};
    unsigned          wholeAxes = 1; // It is made for all of the tile along so many axes at once.
    Index             halo{};
  };

  DifferenceTree(const DifferenceTable & table, const std::vector<Index> & allOrders)
  {
    for (const Index & orders : allOrders)
    {
      std::size_t reached = 0;
      for (unsigned axis = MaximumDimension; axis-- > 0;)
      {
        const CentralDifference & filter = table[axis].at(orders[axis]);
        reached = filter.IsIdentity() ? reached : FindOrAdd({ reached, axis, orders[axis], filter });
      }
      leaves.push_back(reached);
    }
    for (std::size_t i = passes.size(); i-- > 1;)
    {
      const Pass & pass = passes[i];
      Pass &       parent = passes[pass.parent];
      Index        halo = pass.halo;
      halo[pass.axis] = pass.filter.Radius();
      std::transform(halo.begin(), halo.end(), parent.halo.begin(), parent.halo.begin(), [](auto a, auto b) {
        return std::max(a, b);
      });
      parent.wholeAxes = std::max(parent.wholeAxes, pass.axis + 1);
    }
    for (Pass & pass : passes) // Passes across rows start where the source does, so that their loads are aligned.
    {
      pass.halo[0] = pass.axis > 0 ? passes[0].halo[0] : pass.halo[0];
    }
  }

  std::size_t
  FindOrAdd(const Pass & wanted)
  {
    const auto same = [&](const Pass & pass) {
      return pass.parent == wanted.parent && pass.axis == wanted.axis && pass.order == wanted.order;
    };
    const std::size_t number = std::find_if(passes.begin() + 1, passes.end(), same) - passes.begin();
    passes.resize(std::max(passes.size(), number + 1), wanted);
    return number;
  }

  /** What a pass holds while a band of a tile is made. */
  [[nodiscard]] static Box
  Held(const Pass & pass, const Box & tile, Box band)
  {
    std::copy_n(tile.size.begin(), pass.wholeAxes, band.size.begin());
    return Pad(band, pass.halo);
  }

  std::vector<Pass>        passes{ Pass{} }; // The first stands for the source. Parents come before their children.
  std::vector<std::size_t> leaves;           // for each input of the function
};

template <typename T>
class DifferenceExecutor
{
public:
  DifferenceExecutor(const DifferenceTree & tree, const View & source, RowMapper<T> mapper, Coordinate bandHeight)
    : m_Tree(tree)
    , m_Mapper(std::move(mapper))
    , m_BandHeight(bandHeight)
    , m_Bricks(tree.passes.size())
    , m_Rows(tree.leaves.size())
  {
    m_Bricks[0].data = reinterpret_cast<T *>(source.data);
    m_Bricks[0].box = source.box;
    m_Bricks[0].strides = source.StridesAs<T>().value();
  }

  void
  Run(const Box & tile, ProgressReporter progress)
  {
    Box band;
    band.size[0] = tile.size[0];
    band.size[1] = m_BandHeight;
    for (std::size_t i = 1; i < m_Bricks.size(); ++i)
    {
      m_Bricks[i].Place(DifferenceTree::Held(m_Tree.passes[i], tile, band));
    }
    ForEachPosition(tile, 2, [&](const Index & position) {
      for (band.start = position; band.start[1] < tile.End(1); band.start[1] += m_BandHeight)
      {
        band.size[1] = std::min(m_BandHeight, tile.End(1) - band.start[1]);
        const auto atStart =
          std::mismatch(band.start.begin(), band.start.end(), tile.start.begin()).first - band.start.begin();
        for (std::size_t i = 1; i < m_Bricks.size(); ++i)
        {
          m_Tree.passes[i].wholeAxes <= atStart ? Make(i, DifferenceTree::Held(m_Tree.passes[i], tile, band)) : void();
        }
        Write(band);
        progress.Spend(Samples(band) * CyclesPerSample);
      }
    });
  }

  /** A rough figure, which only paces the reports of progress. */
  static constexpr double CyclesPerSample = 10;

private:
  void
  Make(std::size_t number, const Box & box)
  {
    const DifferenceTree::Pass & pass = m_Tree.passes[number];
    const Brick<T> &             input = m_Bricks[pass.parent];
    Brick<T> &                   output = m_Bricks[number];
    output.box.start = box.start;
    ForEachPosition(box, 2, [&](const Index & position) {
      m_Differences(pass.filter,
                    { input.At(position),
                      input.strides[1],
                      input.strides[pass.axis] * pass.filter.step,
                      output.At(position),
                      output.strides[1],
                      box.size[0],
                      box.size[1] });
    });
  }

  void
  Write(const Box & band)
  {
    std::transform(m_Tree.leaves.begin(), m_Tree.leaves.end(), m_Rows.begin(), [&](std::size_t leaf) {
      return m_Bricks[leaf].At(band.start);
    });
    for (Index position = band.start; position[1] < band.End(1); ++position[1])
    {
      m_Mapper.Write(position, band.size[0], m_Rows.data());
      for (std::size_t i = 0; i < m_Rows.size(); ++i)
      {
        m_Rows[i] += m_Bricks[m_Tree.leaves[i]].strides[1];
      }
    }
  }

  const DifferenceTree & m_Tree;
  RowMapper<T>           m_Mapper;
  Coordinate             m_BandHeight;
  DifferenceFunction<T>  m_Differences = DifferenceFunctionFor<T>();
  std::vector<Brick<T>>  m_Bricks; // by pass
  std::vector<const T *> m_Rows;
};

class DifferenceMap final : public Operator
{
public:
  DifferenceMap(DifferenceTree tree, PixelFunction function, SampleType type)
    : Operator(function.name, function.outputs)
    , m_Tree(std::move(tree))
    , m_Function(std::move(function))
    , m_Type(type)
  {}

  [[nodiscard]] Boxes
  InputRegions(const Boxes & targets, const Boxes &) const override
  {
    return { Pad(targets[0], m_Tree.passes[0].halo) };
  }

  [[nodiscard]] Boxes
  OutputSupports(const Boxes & domains) const override
  {
    Boxes supports(targetCount, Pad(domains[0], m_Tree.passes[0].halo));
    return supports;
  }

  [[nodiscard]] Cost
  Predict(const Boxes & targets, const Boxes &) const override
  {
    const auto cycles = [&](const Box & box, double perVector) {
      const auto vectors = static_cast<double>(CeilDivide(box.size[0], Lanes(BytesOf(m_Type))));
      return Samples(box) / static_cast<double>(box.size[0]) * (cost::PassRow + vectors * perVector);
    };
    Cost sum{ cycles(targets[0], cost::MapVector * static_cast<double>(m_Function.inputs)) };
    std::for_each(m_Tree.passes.begin() + 1, m_Tree.passes.end(), [&](const DifferenceTree::Pass & pass) {
      sum.cycles +=
        cycles(Pad(targets[0], pass.halo), cost::PassVector * static_cast<double>(pass.filter.weights.size()));
    });
    return sum;
  }

  [[nodiscard]] PreparedOperator
  Prepare(const Sources & sources, const Boxes &, Workers &) const override
  {
    return [this, source = sources[0].view](const Targets & targets, Workers & workers) {
      FlushingWorkers flushing(workers);
      m_Type == SampleType::Float ? Fill<float>(source, targets, flushing) : Fill<double>(source, targets, flushing);
    };
  }

private:
  template <typename T>
  void
  Fill(const View & source, const Targets & targets, Workers & workers) const
  {
    const Box &      region = targets[0].box;
    const Coordinate bandSamples = CacheBytes(1) / 2 / static_cast<Coordinate>(m_Tree.passes.size() * sizeof(T));
    const auto       tileCycles = [&](const Index & size) {
      const Box tile{ {}, size };
      double    bytes = 0;
      std::for_each(m_Tree.passes.begin() + 1, m_Tree.passes.end(), [&](const DifferenceTree::Pass & pass) {
        bytes += Samples(DifferenceTree::Held(pass, tile, {})) * sizeof(T);
      });
      return (cost::DifferenceTile + Predict({ tile }, {}).cycles) * OverBudget(bytes, RingBudget / 8) *
             OverBudget(static_cast<double>(size[0]), static_cast<double>(std::max<Coordinate>(bandSamples, 512)));
    };
    const Index      tileSize = ChooseTileSize(region.size, Lanes(sizeof(T)), workers.Count(), tileCycles);
    const Coordinate bandHeight = std::clamp<Coordinate>(bandSamples / tileSize[0], 1, tileSize[1]);
    const auto       make = [&] {
      return DifferenceExecutor<T>(m_Tree, source, { m_Function, targets, tileSize[0] }, bandHeight);
    };
    ForEachTile(region, tileSize, workers, make, [](auto & executor, const Box & tile, Workers & worker) {
      executor.Run(tile, { worker, Samples(tile) * executor.CyclesPerSample });
    });
  }

  DifferenceTree m_Tree;
  PixelFunction  m_Function;
  SampleType     m_Type;
};
} // namespace

OperatorPointer
MapDifferences(const DifferenceTable &    table,
               const std::vector<Index> & orders,
               PixelFunction              function,
               SampleType                 type)
{
  return std::make_shared<DifferenceMap>(DifferenceTree(table, orders), std::move(function), type);
}
} // namespace itk::fastfiltering
