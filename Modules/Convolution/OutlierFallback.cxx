#include "Convolution/OutlierFallback.h"
#include "Core/Memory.h"
#include "Engine/Rows.h"
#include "Engine/Tiles.h"
#include "Fourier/Outliers.h"

#include <cmath>

namespace itk::fastfiltering
{
namespace
{
/** Calls `visit` with every so many rows of a box, for each component. */
template <typename T, typename TVisitor>
void
ForEachRow(const Source & source, const Box & box, Coordinate every, const TVisitor & visit)
{
  std::vector<T> row(box.size[0]);
  Coordinate     number = 0;
  for (Coordinate component = 0; component < source.view.components; ++component)
  {
    const RowReader<T> reader(source, component, box);
    ForEachPosition(box, 1, [&](const Index & position) {
      if (number++ % every == 0)
      {
        reader.Read(position, row.data());
        visit(row);
      }
    });
  }
}

template <typename T>
bool
HasOutliers(const Source & source, const Box & box)
{
  const auto count = [&](Coordinate every) {
    Magnitudes magnitudes;
    ForEachRow<T>(source, box, every, [&](const std::vector<T> & row) { magnitudes.Add(row.data(), box.size[0]); });
    return magnitudes;
  };
  // Counting is slow, so a few rows give a threshold that clears most tiles.
  const double typical = count(61).Typical();
  const T      limit = std::isfinite(typical) ? static_cast<T>(typical * SpikeRatio) : std::numeric_limits<T>::min();
  int          suspect = 0;
  ForEachRow<T>(source, box, 1, [&](const std::vector<T> & row) {
    int any = 0;
    for (const T value : row)
    {
      any |= std::abs(value) < limit ? 0 : 1;
    }
    suspect |= any;
  });
  if (suspect == 0)
  {
    return false;
  }
  const Magnitudes all = count(1);
  return all.CountNonFinite() + all.CountFrom(all.Typical() * SpikeRatio) > 0;
}

class OutlierFallback final : public Plan
{
public:
  OutlierFallback(PlanPointer fast, PlanPointer safe, const Box & window)
    : m_Fast(std::move(fast))
    , m_Safe(std::move(safe))
    , m_Window(window)
  {}

  void
  Run(const Source & source, const View & target, Workers & workers) const override
  {
    // The tiles decide which plan makes a pixel, so they must not depend on the threads.
    const Tiling      tiling(target.box, ChooseTileSize(target.box.size, 64, 1, [&](const Index & size) {
                          return Samples(Dilate({ {}, size }, m_Window)) * OverBudget(Samples({ {}, size }), 0x1p20);
                        }));
    const bool        floats = TraitsOf(source.view.type).digits <= std::numeric_limits<float>::digits;
    std::vector<char> spoilt(tiling.Count());
    Distribute(workers, tiling.Count(), [&]() -> Task {
      return [&](Coordinate number) {
        const Box reach = Dilate(tiling.Tile(number), m_Window);
        const Box box = source.border.rule == Border::Rule::Replicate ? source.domain.Clamp(reach) : reach;
        spoilt[number] = (floats ? HasOutliers<float> : HasOutliers<double>)(source, box) ? 1 : 0;
        workers.Advance(0);
      };
    });
    if (std::count(spoilt.begin(), spoilt.end(), 1) == 0)
    {
      m_Fast->Run(source, target, workers);
      return;
    }
    for (Coordinate number = 0; number < tiling.Count(); ++number)
    {
      const Box tile = tiling.Tile(number);
      PartOfJob part(workers, Samples(tile) / Samples(target.box));
      (spoilt[number] != 0 ? m_Safe : m_Fast)->Run(source, target.Cropped(tile), part);
    }
  }

  [[nodiscard]] double
  Cost() const override
  {
    constexpr double search = 1.5;
    return m_Fast->Cost() + search;
  }

  [[nodiscard]] std::string
  Describe() const override
  {
    return m_Fast->Describe();
  }

private:
  PlanPointer m_Fast;
  PlanPointer m_Safe;
  Box         m_Window;
};
} // namespace

PlanPointer
WithOutlierFallback(PlanPointer fast, PlanPointer safe, const Box & window)
{
  return std::make_shared<OutlierFallback>(std::move(fast), std::move(safe), window);
}
} // namespace itk::fastfiltering
