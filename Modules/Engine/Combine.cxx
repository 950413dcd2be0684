#include "Engine/Combine.h"
#include "Core/Memory.h"
#include "Engine/Convert.h"
#include "Engine/Tiles.h"

#include <algorithm>
#include <cmath>

namespace itk::fastfiltering
{
namespace
{
template <typename T>
void
CombineRow(T * left, Combination combination, const T * right, Coordinate count)
{
  switch (combination)
  {
    case Combination::Sum:
      std::transform(left, left + count, right, left, std::plus<>());
      break;
    case Combination::Difference:
      std::transform(left, left + count, right, left, std::minus<>());
      break;
    case Combination::Quotient:
      // Without a branch around the division, so that it is vectorised.
      std::transform(left, left + count, right, left, [](T a, T b) { return a / (b < T(1e-30) ? T(HUGE_VAL) : b); });
      break;
  }
}

template <typename T>
void
FillTiles(const PreparedOperator & left,
          Combination              combination,
          const PreparedOperator & right,
          const Index &            tileSize,
          const View &             target,
          Workers &                workers)
{
  const Tiling     tiling(target.box, tileSize);
  const Coordinate most = Volume(tileSize) * target.components;
  Distribute(workers, tiling.Count(), [&]() -> Task {
    return [&, scratch = std::make_shared<Scratch<T>>(2 * most)](Coordinate number) {
      const Box tile = tiling.Tile(number);
      T * const values = scratch->Data();
      OneWorker worker(workers, Samples(tile) / Samples(target.box) / 2);
      left(View::Dense(values, SampleTypeOf<T>, target.components, tile), worker);
      right(View::Dense(values + most, SampleTypeOf<T>, target.components, tile), worker);

      // A pixel's components are adjacent in both views, so a row of them is written as one.
      const Coordinate       width = tile.size[0] * target.components;
      const StoreFunction<T> store = StorerFor<T>(target.type);
      T *                    row = values;
      ForEachPosition(tile, 1, [&](const Index & position) {
        CombineRow(row, combination, row + most, width);
        store(row, width, target.At(position), TraitsOf(target.type).bytes);
        row += width;
      });
    };
  });
}

class CombinedStep final : public Step
{
public:
  CombinedStep(StepPointer left, Combination combination, StepPointer right, WorkType type)
    : m_Left(std::move(left))
    , m_Combination(combination)
    , m_Right(std::move(right))
    , m_Type(type)
  {}

  [[nodiscard]] Box
  InputRegion(const Box & target, const Box & domain) const override
  {
    return Hull(m_Left->InputRegion(target, domain), m_Right->InputRegion(target, domain));
  }

  [[nodiscard]] Box
  OutputSupport(const Box & domain) const override
  {
    return Hull(m_Left->OutputSupport(domain), m_Right->OutputSupport(domain));
  }

  [[nodiscard]] Demand
  Predict(const Box & target, const Box & domain) const override
  {
    const Demand left = m_Left->Predict(target, domain);
    const Demand right = m_Right->Predict(target, domain);
    return { left.cycles + right.cycles, left.samples + right.samples };
  }

  [[nodiscard]] double
  PreparedShare(const Box & target, const Box & domain) const override
  {
    return (m_Left->PreparedShare(target, domain) + m_Right->PreparedShare(target, domain)) / 2;
  }

  [[nodiscard]] PreparedOperator
  Prepare(const Source & source, const Box & target, Workers & workers) const override
  {
    const double total = std::max(2 * PreparedShare(target, source.domain), 1e-9);
    const auto   prepare = [&](const Step & step) {
      PartOfJob part(workers, step.PreparedShare(target, source.domain) / total);
      return step.Prepare(source, target, part);
    };
    return [this, domain = source.domain, left = prepare(*m_Left), right = prepare(*m_Right)](const View & part,
                                                                                              Workers & partWorkers) {
      const auto cycles = [&](const Box & tile) {
        return Predict(tile, domain).cycles * (1 - PreparedShare(tile, domain));
      };
      FillCombined(left, m_Combination, right, cycles, m_Type, part, partWorkers);
    };
  }

private:
  StepPointer m_Left;
  Combination m_Combination;
  StepPointer m_Right;
  WorkType    m_Type;
};
} // namespace

StepPointer
Combine(StepPointer left, Combination combination, StepPointer right, WorkType type)
{
  return std::make_shared<CombinedStep>(std::move(left), combination, std::move(right), type);
}

void
FillCombined(const PreparedOperator &                   left,
             Combination                                combination,
             const PreparedOperator &                   right,
             const std::function<double(const Box &)> & tileCycles,
             WorkType                                   type,
             const View &                               target,
             Workers &                                  workers)
{
  constexpr double startCycles = 1e5;
  constexpr double tileBytes = 1 << 19;
  const auto       pixelBytes = static_cast<double>(target.components * BytesOf(type));
  const Index      tileSize =
    ChooseTileSize(target.box.size, Lanes(BytesOf(type)), workers.Count(), [&](const Index & size) {
      const Box tile = Middle(target.box, size);
      return (startCycles + tileCycles(tile)) * OverBudget(Samples(tile) * pixelBytes, tileBytes);
    });
  (type == WorkType::Float ? FillTiles<float> : FillTiles<double>)(left, combination, right, tileSize, target, workers);
}
} // namespace itk::fastfiltering
