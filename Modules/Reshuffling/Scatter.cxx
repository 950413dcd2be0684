#include "Reshuffling/Scatter.h"
#include "Core/Costs.h"
#include "Core/Memory.h"
#include "Core/Text.h"
#include "Engine/Rows.h"
#include "Engine/Tiles.h"
#include "Stencil/Sums.h"

#include <algorithm>

namespace itk::fastfiltering
{
namespace
{
double
RowOperationCycles(Coordinate vectors)
{
  return cost::ScatterRow + cost::ScatterVector * static_cast<double>(vectors);
}

/** One thread's accumulators. A tile visits its halo too, and writes only its own pixels. */
template <typename T>
class Scatterer
{
public:
  Scatterer(const LinkTable & table, const Box & window, const Index & tileSize)
    : m_Table(table)
    , m_Window(window)
    , m_Lanes(Lanes(sizeof(T)))
    , m_Strides(DenseStrides(Padded(tileSize)))
    , m_Volume(Volume(Padded(tileSize)))
    , m_Sums(m_Volume)
    , m_Input(tileSize[0] + window.size[0] + 2 * m_Lanes)
    , m_Product(tileSize[0] + window.size[0] + 2 * m_Lanes)
  {}

  void
  Run(const Source & source, const Targets & tiles, Coordinate component, ProgressReporter & progress)
  {
    const View & tile = tiles[0];
    T * const    sums = m_Sums.Data();
    std::fill_n(sums, m_Volume, T{});
    const Box          halo = Dilate(tile.box, m_Window);
    const RowReader<T> reader(source, component, halo);
    ForEachPosition(halo, 1, [&](const Index & position) {
      reader.Read(position, m_Input.Data());
      for (std::size_t group = 0; group < m_Table.weights.size(); ++group)
      {
        Spread(group, position, tile.box, progress);
      }
    });
    const RowWriter<T> writer(tile, component);
    ForEachPosition(tile.box, 1, [&](const Index & position) {
      writer.Write(position, tile.box.size[0], sums + Dot(position - tile.box.start, m_Strides));
    });
  }

private:
  [[nodiscard]] Index
  Padded(Index size) const
  {
    size[0] = RoundUp(size[0], m_Lanes);
    return size;
  }

  void
  Spread(std::size_t group, const Index & position, const Box & tile, ProgressReporter & progress)
  {
    const Coordinate vectors = CeilDivide(tile.size[0], m_Lanes);
    bool             multiplied = false;
    for (std::size_t i = m_Table.starts[group]; i < m_Table.starts[group + 1]; ++i)
    {
      const Index & link = m_Table.links[i];
      Index         target = position - link;
      target[0] = tile.start[0];
      if (!tile.Holds(target))
      {
        continue;
      }
      if (!multiplied)
      {
        Multiply(m_Input.Data(),
                 static_cast<T>(m_Table.weights[group]),
                 m_Product.Data(),
                 CeilDivide(tile.size[0] + m_Window.size[0] - 1, m_Lanes),
                 false);
        multiplied = true;
      }
      Multiply(m_Product.Data() + link[0] - m_Window.start[0],
               1,
               m_Sums.Data() + Dot(target - tile.start, m_Strides),
               vectors,
               true);
      progress.Spend(RowOperationCycles(vectors));
    }
  }

  void
  Multiply(T * row, T weight, T * result, Coordinate vectors, bool accumulate) const
  {
    const RingStrip strip{ 0, 0, 0, 1 };
    T * const *     rows = &row;
    m_Arithmetic.byRow({ &strip, 1, &weight, &rows, &result, accumulate ? &result : nullptr, 1, 0, vectors * m_Lanes });
  }

  const LinkTable & m_Table;
  Box               m_Window;
  Coordinate        m_Lanes;
  Index             m_Strides;
  Coordinate        m_Volume;
  Scratch<T>        m_Sums;
  Scratch<T>        m_Input;
  Scratch<T>        m_Product;
  SumFunctions<T>   m_Arithmetic = SumsFor<T>();
};

class ScatterOperator final : public UnaryOperator
{
public:
  ScatterOperator(LinkTable table, const Workload & workload, SampleType type)
    : UnaryOperator(workload.border)
    , m_Table(std::move(table))
    , m_Type(type)
  {
    m_FlushesDenormals = true;
    for (const Index & link : m_Table.links)
    {
      m_Window = Hull(m_Window, { link });
    }
    const Index tileSize = TileSize(workload.size, 1);
    description = Text(
      m_Table.weights.size(), " products and ", m_Table.links.size(), " additions for each pixel, in ", NameOf(m_Type));
    m_SampleCycles = TileCycles(tileSize) / static_cast<double>(Volume(tileSize));
  }

private:
  void
  Fill(const Source & source, const Targets & targets, Workers & workers) const override
  {
    const Index tileSize = TileSize(targets[0].box.size, workers.Count());
    WithSampleType(m_Type, [&](auto zero) {
      if constexpr (IsWork<decltype(zero)>)
      {
        Execute(source, targets, tileSize, LinkCycles(tileSize), workers, [&] {
          return Scatterer<decltype(zero)>(m_Table, m_Window, tileSize);
        });
      }
    });
  }

  [[nodiscard]] double
  LinkCycles(const Index & size) const
  {
    const Coordinate rows = Volume(size) / size[0];
    return static_cast<double>(rows) * static_cast<double>(m_Table.links.size()) *
           RowOperationCycles(CeilDivide(size[0] * BytesOf(m_Type), VectorBytes()));
  }

  [[nodiscard]] double
  TileCycles(const Index & size) const
  {
    const Index      halo = Dilate({ {}, size }, m_Window).size;
    const Coordinate haloRows = Volume(halo) / halo[0];
    const double     visits = static_cast<double>(haloRows) *
                              (cost::ScatterInputRow + cost::ScatterLink * static_cast<double>(m_Table.links.size()));
    const double     overflow =
      static_cast<double>(Volume(size) * BytesOf(m_Type)) / (4.0 * static_cast<double>(CacheBytes(2)));
    return (LinkCycles(size) + visits) * std::max(1.0, overflow);
  }

  [[nodiscard]] Index
  TileSize(const Index & regionSize, unsigned threads) const
  {
    return ChooseTileSize(regionSize, Lanes(BytesOf(m_Type)), threads, [this](const Index & size) {
      const Coordinate held = Volume(size) + 2 * size[0]; // the sums, a row of the input, and its product
      return TileCycles(size) * OverBudget(static_cast<double>(held * BytesOf(m_Type)), RingBudget);
    });
  }

  LinkTable  m_Table;
  SampleType m_Type;
};
} // namespace

OperatorPointer
PlanScatter(LinkTable table, const Workload & workload, const Precision & precision)
{
  const SampleType type = precision.Choose(static_cast<double>(table.links.size()) + 2);
  return std::make_shared<ScatterOperator>(std::move(table), workload, type);
}
} // namespace itk::fastfiltering
