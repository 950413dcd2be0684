#include "Engine/Map.h"
#include "Core/Costs.h"
#include "Core/Memory.h"
#include "Engine/Convert.h"
#include "Engine/Tiles.h"

namespace itk::fastfiltering
{
namespace
{
/** The components of a row's pixels are adjacent, so they can be taken for a longer row of scalars. */
View
AsScalars(View view)
{
  view.box.start[0] *= view.components;
  view.box.size[0] *= view.components;
  view.strides[0] /= std::exchange(view.components, 1);
  return view;
}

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
      Targets views(m_Function.inputs);
      std::transform(sources.begin(), sources.begin() + views.size(), views.begin(), std::mem_fn(&Source::view));
      views.insert(views.end(), targets.begin(), targets.end());
      std::transform(views.begin(), views.end(), views.begin(), AsScalars);
      m_Type == SampleType::Float ? Fill<float>(views, workers) : Fill<double>(views, workers);
    };
  }

private:
  /** `views` are the inputs and then the outputs. Rows of the work type are used where they lie; others are converted.
   */
  template <typename T>
  void
  Fill(const Targets & views, Workers & workers) const
  {
    const Box & region = views.back().box;
    const Index tileSize = ChooseTileSize(region.size, Lanes(sizeof(T)), workers.Count(), [&](const Index & size) {
      return cost::StartOperator + Samples({ {}, size }) * OverBudget(Samples({ {}, size }), 0x1p20);
    });
    const std::size_t             inputs = m_Function.inputs;
    std::vector<LoadFunction<T>>  loaders(views.size());
    std::vector<StoreFunction<T>> storers(views.size());
    for (std::size_t i = 0; i < views.size(); ++i)
    {
      loaders[i] = views[i].StridesAs<T>() ? nullptr : LoaderFor<T>(views[i].type);
      storers[i] = views[i].StridesAs<T>() ? nullptr : StorerFor<T>(views[i].type);
    }
    std::fill(loaders.begin() + inputs, loaders.end(), nullptr);
    std::fill_n(storers.begin(), inputs, nullptr);
    const auto make = [&] { return Scratch<T>(static_cast<Coordinate>(views.size()) * tileSize[0]); };
    ForEachTile(region, tileSize, workers, make, [&](Scratch<T> & scratch, const Box & tile, Workers &) {
      std::vector<T *> rows(views.size());
      ForEachPosition(tile, 1, [&](const Index & position) {
        for (std::size_t i = 0; i < views.size(); ++i)
        {
          std::byte * const row = views[i].At(position);
          rows[i] = loaders[i] || storers[i] ? scratch.Data() + i * tileSize[0] : reinterpret_cast<T *>(row);
          loaders[i] ? loaders[i](row, views[i].strides[0], tile.size[0], rows[i]) : void();
        }
        std::get<PixelFunction::OnRows<T>>(m_Function.onRows)(rows.data(), rows.data() + inputs, tile.size[0]);
        for (std::size_t i = inputs; i < views.size(); ++i)
        {
          storers[i] ? storers[i](rows[i], tile.size[0], views[i].At(position), views[i].strides[0]) : void();
        }
      });
    });
  }

  PixelFunction m_Function;
  SampleType    m_Type;
};
} // namespace

OperatorPointer
Map(PixelFunction function, SampleType type)
{
  return std::make_shared<MapOperator>(std::move(function), type);
}
} // namespace itk::fastfiltering
