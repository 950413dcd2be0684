#include "Engine/Map.h"
#include "Core/Costs.h"
#include "Engine/Components.h"
#include "Engine/RowMapper.h"
#include "Engine/Tiles.h"

#include <stdexcept>

namespace itk::fastfiltering
{
namespace
{
class MapOperator final : public Operator
{
public:
  MapOperator(PixelFunction function, SampleType type)
    : Operator(function.name, function.outputs)
    , m_Function(std::move(function))
    , m_Type(type)
  {}

  [[nodiscard]] Boxes
  InputRegions(const Boxes & targets, const Boxes &) const override
  {
    Boxes regions(m_Function.inputs, targets[0]);
    return regions;
  }

  [[nodiscard]] Boxes
  OutputSupports(const Boxes & domains) const override
  {
    Boxes supports(targetCount, domains[0]);
    for (std::size_t input = 1; input < m_Function.inputs; ++input)
    {
      std::fill(supports.begin(), supports.end(), Hull(supports[0], domains[input]));
    }
    return supports;
  }

  [[nodiscard]] Cost
  Predict(const Boxes & targets, const Boxes &) const override
  {
    return { cost::MapVector * static_cast<double>(m_Function.inputs) * Samples(targets[0]) / Lanes(BytesOf(m_Type)) };
  }

  [[nodiscard]] PreparedOperator
  Prepare(const Sources & sources, const Boxes &, Workers &) const override
  {
    return [this, sources](const Targets & targets, Workers & workers) {
      Targets       inputs(m_Function.inputs);
      const Targets outputs = Flattened(targets);
      std::transform(sources.begin(), sources.begin() + inputs.size(), inputs.begin(), [](const Source & source) {
        return Flattened(source.view);
      });
      m_Type == SampleType::Float ? Fill<float>(inputs, outputs, workers) : Fill<double>(inputs, outputs, workers);
    };
  }

private:
  template <typename T>
  void
  Fill(const Targets & inputs, const Targets & outputs, Workers & workers) const
  {
    const Box & region = outputs[0].box;
    const Index tileSize = ChooseTileSize(region.size, Lanes(sizeof(T)), workers.Count(), [&](const Index & size) {
      const auto rowBytes = static_cast<double>(size[0] * sizeof(T) * (inputs.size() + outputs.size()));
      return cost::StartOperator +
             Samples({ {}, size }) * OverBudget(Samples({ {}, size }), 0x1p20) * OverBudget(rowBytes, RingBudget / 4);
    });
    const auto  make = [&] {
      return std::pair(ConvertedRows<T>(inputs, tileSize[0]), RowMapper<T>(m_Function, outputs, tileSize[0]));
    };
    ForEachTile(region, tileSize, workers, make, [&](auto & rows, const Box & tile, Workers &) {
      ForEachPosition(tile, 1, [&](const Index & position) {
        rows.second.Write(position, tile.size[0], rows.first.At(position, tile.size[0], true));
      });
    });
  }

  PixelFunction m_Function;
  SampleType    m_Type;
};
} // namespace

PixelFunction
Identity(std::size_t count)
{
  const auto onRows = [count](const auto * const * inputs, auto * const * outputs, Coordinate width) {
    for (std::size_t i = 0; i < count; ++i)
    {
      std::copy_n(inputs[i], width, outputs[i]);
    }
  };
  return { "no function", count, count, { onRows, onRows } };
}

PixelFunction
Then(const PixelFunction & first, const PixelFunction & second)
{
  // The values between the two stay on the stack, so the rows go in pieces.
  static constexpr Coordinate piece = 256;
  constexpr std::size_t       mostBetween = MaximumDimension;
  constexpr std::size_t       mostRows = mostBetween * mostBetween;
  if (first.outputs != second.inputs || first.outputs > mostBetween ||
      std::max(first.inputs, second.outputs) > mostRows)
  {
    throw std::logic_error("These pixel functions cannot be composed.");
  }
  const auto onRows = [first, second](const auto * const * inputs, auto * const * outputs, Coordinate width) {
    using T = std::decay_t<decltype(**outputs)>;
    alignas(CacheLineBytes) std::array<std::array<T, piece>, mostBetween> values;
    std::array<T *, mostBetween>                                          between;
    std::array<const T *, mostRows>                                       in;
    std::array<T *, mostRows>                                             out;
    std::transform(values.begin(), values.end(), between.begin(), [](auto & row) { return row.data(); });
    for (Coordinate x = 0; x < width; x += piece)
    {
      std::transform(inputs, inputs + first.inputs, in.begin(), [x](const T * row) { return row + x; });
      std::transform(outputs, outputs + second.outputs, out.begin(), [x](T * row) { return row + x; });
      first.Apply(in.data(), between.data(), std::min(piece, width - x));
      second.Apply<T>(between.data(), out.data(), std::min(piece, width - x));
    }
  };
  return { second.name, first.inputs, second.outputs, { onRows, onRows }, second.updates };
}

PixelFunction
SideBySide(const std::vector<PixelFunction> & functions)
{
  const auto onRows = [functions](const auto * const * inputs, auto * const * outputs, Coordinate width) {
    for (const PixelFunction & function : functions)
    {
      function.Apply(inputs, outputs, width);
      inputs += function.inputs;
      outputs += function.outputs;
    }
  };
  PixelFunction all{ "several functions", 0, 0, { onRows, onRows } };
  for (const PixelFunction & function : functions)
  {
    all.inputs += function.inputs;
    all.outputs += function.outputs;
    all.updates = all.updates || function.updates;
  }
  return all;
}

OperatorPointer
Map(PixelFunction function, SampleType type)
{
  return std::make_shared<MapOperator>(std::move(function), type);
}
} // namespace itk::fastfiltering
