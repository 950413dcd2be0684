#include "Matching/Screen.h"
#include "Core/Costs.h"
#include "Engine/Tiles.h"
#include "Matching/CellProjections.h"
#include "Matching/WindowMoments.h"

namespace itk::fastfiltering
{
namespace
{
template <typename T>
class CellScreen final : public Screen
{
public:
  CellScreen(const Pattern & pattern, const CellProjections & projections, const Box & windows)
    : m_Metric(pattern.metric)
    , m_Area(pattern.area)
    , m_PatternError(4.0 * (projections.cells.size() + 16) * std::numeric_limits<double>::epsilon() *
                     (m_Metric == Metric::NormalizedCorrelation ? 1 : pattern.norm))
    , m_Unit(std::is_same_v<T, double> && m_Metric != Metric::NormalizedCorrelation && pattern.norm > 0
               ? std::clamp(pattern.norm, 1e-150, 1.0)
               : 1)
    , m_CellSize(projections.cellSize)
    , m_Phases(projections.phases)
    , m_Start(windows.start)
    , m_Grid(Dilate(GroupsOf(windows), { {}, projections.across }))
    , m_Strides(DenseStrides(m_Grid.size))
    , m_Memory(AllocateBytes((2 * Samples(m_Grid) + 4.0 * Lanes(sizeof(T))) * sizeof(T)))
    , m_Means(static_cast<T *>(m_Memory.get()))
    , m_Deviations(m_Means + Volume(m_Grid.size))
    , m_Each(projections.OfEachPhase<T>())
    , m_Mean(projections.OfAllPhases<T>())
    , m_Radius(projections.Radius())
  {
    std::fill_n(m_Deviations + Volume(m_Grid.size), 4 * Lanes(sizeof(T)), T{});
    for (const Index & cell : projections.cells)
    {
      m_Cells.push_back(Dot(cell, m_Strides));
    }
  }

  void
  ReadCells(const Source & image, Workers & workers)
  {
    struct Reader
    {
      Brick<T>         pixels;
      WindowMoments<T> moments;
    };
    // A task has some rows of cells, each of which fits in the second cache.
    const Coordinate area = Volume(m_CellSize);
    Index            tileSize = Filled(1);
    tileSize[0] = std::min(m_Grid.size[0], CeilDivide(1 << 14, area));
    tileSize[1] = CeilDivide(1 << 16, tileSize[0] * area);

    // Cells within a plane are merged where they lie, if the rows are neither very short nor very far apart.
    std::optional<Index> strides = image.view.StridesAs<T>();
    if (strides &&
        (area > m_CellSize[0] * m_CellSize[1] || !Interval{ Lanes(sizeof(T)), 1 << 14 }.Holds((*strides)[1])))
    {
      strides.reset();
    }
    ForEachTile(
      m_Grid,
      tileSize,
      workers,
      [] { return Reader(); },
      [&](Reader & reader, const Box & tile, Workers &) {
        ForEachPosition(tile, 1, [&](const Index & cell) {
          Box pixels{ m_Start + m_CellSize - Filled(1) + cell * m_CellSize, m_CellSize };
          pixels.size[0] *= tile.size[0];
          if (strides && pixels.End(1) < image.view.box.End(1)) // A vector may reach into the next row.
          {
            reader.pixels.box = pixels;
            reader.pixels.strides = *strides;
            reader.pixels.count = m_CellSize[1] * (*strides)[1];
            reader.pixels.data = reinterpret_cast<T *>(image.view.At(pixels.start));
          }
          else
          {
            reader.pixels.Read(image, 0, pixels);
          }
          reader.moments.OfBoxes(reader.pixels, m_CellSize);
          reader.moments.Decimate(
            m_CellSize[0], tile.size[0], m_Means + Dot(cell, m_Strides), m_Deviations + Dot(cell, m_Strides));
          if (cell == m_Grid.start)
          {
            m_Drift = reader.moments.Drift();
            m_Rounding =
              static_cast<T>(4 * reader.moments.Relative() + 4.0 * m_Cells.size() * std::numeric_limits<T>::epsilon());
          }
        });
      });
  }

  [[nodiscard]] GroupBounds
  BoundGroups(const Box & tile, double reach) const override
  {
    const Box      box = GroupsOf(tile);
    GroupBounds    groups{ std::vector<float>(Volume(box.size)), HUGE_VAL, {} };
    std::vector<T> distances(std::max(box.size[0] + 4 * Lanes(sizeof(T)), m_Each.pitch));
    Index          nearest = box.start;
    auto           next = groups.distances.begin();
    ForEachPosition(box, 1, [&](const Index & group) {
      const auto end = distances.begin() + box.size[0];
      if (const T least = m_Functions.alongRow(Job(), m_Mean, Dot(group, m_Strides), box.size[0], distances.data());
          least < groups.least)
      {
        groups.least = least;
        nearest = group + Index{ std::find(distances.begin(), end, least) - distances.begin() };
      }
      next = std::transform(distances.begin(), end, next, [scale = static_cast<T>(1 / m_Unit)](T distance) {
        return static_cast<float>(std::min<T>(distance * scale, 1e30F));
      });
    });
    std::vector<Survivor> windows;
    groups.least <= GroupReach(reach) ? AddSurvivors(tile, nearest, reach, distances, windows) : void();
    if (!windows.empty())
    {
      groups.guess = std::min_element(windows.begin(), windows.end(), IsNearer)->window;
    }
    return groups;
  }

  [[nodiscard]] double
  ReachOf(double cost) const override
  {
    // A correlation r leaves 1 - r^2 of the standardised pattern unexplained.
    const double slack = ExactRounding(m_Area);
    const double unexplained = cost < 0 ? 1 - cost * cost + slack : HUGE_VAL;
    const double square = m_Metric == Metric::NormalizedCorrelation ? unexplained : cost * (1 + slack);
    const double reach = std::sqrt(std::max(square, 0.0) / static_cast<double>(m_Cells.size() * m_Phases.size()));
    return reach + m_PatternError + std::sqrt(std::numeric_limits<T>::min()) * 64;
  }

  [[nodiscard]] std::optional<std::vector<Survivor>>
  Survivors(const Box & tile, const GroupBounds & groups, double reach, double windowCycles, double budget)
    const override
  {
    const Box               box = GroupsOf(tile);
    std::vector<Coordinate> open;
    const double            groupReach = GroupReach(reach);
    for (std::size_t i = 0; i < groups.distances.size() && groups.least <= groupReach; ++i)
    {
      if (groups.distances[i] * m_Unit <= groupReach)
      {
        open.push_back(static_cast<Coordinate>(i));
      }
    }
    const double vectors = static_cast<double>(m_Each.pitch) / Lanes(sizeof(T));
    const double groupCycles = cost::ScreenedGroup + cost::ScreenedCell * m_Cells.size() * (1 + vectors) / 2;
    budget -= groupCycles * static_cast<double>(open.size());

    // The groups are taken in interleaved rounds, so that the first tell how many windows will survive.
    const std::size_t     rounds = std::min<std::size_t>(open.size() / 16 | 1, 61);
    std::vector<T>        distances(m_Each.pitch);
    std::vector<Survivor> survivors;
    for (std::size_t round = 0; round < rounds && budget > 0; ++round)
    {
      for (std::size_t i = round; i < open.size(); i += rounds)
      {
        AddSurvivors(tile, PositionOf(box, open[i]), reach, distances, survivors);
      }
      if (static_cast<double>(survivors.size() * rounds) * windowCycles > budget * static_cast<double>(round + 1))
      {
        return std::nullopt;
      }
    }
    std::sort(survivors.begin(), survivors.end(), IsNearer);
    return budget > 0 ? std::optional(std::move(survivors)) : std::nullopt;
  }

private:
  static bool
  IsNearer(const Survivor & a, const Survivor & b)
  {
    return a.distance < b.distance;
  }

  [[nodiscard]] Box
  GroupsOf(const Box & windows) const
  {
    const Index first = (windows.start - m_Start) / m_CellSize;
    return { first, (windows.start + windows.size - Filled(1) - m_Start) / m_CellSize - first + Filled(1) };
  }

  /** It allows for the rounding of a group's distance to float. */
  [[nodiscard]] double
  GroupReach(double reach) const
  {
    return (reach + m_Radius) * 1.0001 + 1e-37 * m_Unit;
  }

  [[nodiscard]] DistanceJob<T>
  Job() const
  {
    return { m_Metric, m_Cells, m_Means, m_Deviations, m_Drift, m_Rounding };
  }

  /** Adds those windows of a group that are in the tile, and within reach. */
  void
  AddSurvivors(const Box &             tile,
               const Index &           group,
               double                  reach,
               std::vector<T> &        distances,
               std::vector<Survivor> & list) const
  {
    m_Functions.toEach(Job(), m_Each, Dot(group, m_Strides), distances.data());
    for (std::size_t phase = 0; phase < m_Phases.size(); ++phase)
    {
      if (distances[phase] <= reach)
      {
        const Index window = m_Start + (group + Filled(1)) * m_CellSize - Filled(1) - m_Phases[phase];
        tile.Holds(window) ? list.push_back({ distances[phase], window }) : void();
      }
    }
  }

  Metric                  m_Metric;
  double                  m_Area;
  double                  m_PatternError; // of its features, which are counted from its first pixel
  double                  m_Unit;         // of the groups' distances, so that float can hold those from a faint pattern
  Index                   m_CellSize;
  std::vector<Index>      m_Phases;
  Index                   m_Start; // the first window
  Box                     m_Grid;  // of the image's cells. A group has the index of its first.
  Index                   m_Strides;
  std::shared_ptr<void>   m_Memory;
  T *                     m_Means;
  T *                     m_Deviations;
  CellTable<T>            m_Each;
  CellTable<T>            m_Mean;
  double                  m_Radius;
  std::vector<Coordinate> m_Cells;
  T                       m_Drift = 0;
  T                       m_Rounding = 0;
  CellDistances<T>        m_Functions = CellDistancesFor<T>();
};
} // namespace

std::unique_ptr<Screen>
Screen::Make(const Pattern & pattern, const Source & image, const Box & windows, Workers & workers)
{
  const CellProjections projections(pattern);
  const auto            make = [&](auto zero) -> std::unique_ptr<Screen> {
    auto screen = std::make_unique<CellScreen<decltype(zero)>>(pattern, projections, windows);
    screen->ReadCells(image, workers);
    return screen;
  };
  if (projections.cells.empty())
  {
    return nullptr;
  }
  // A window of any magnitude may correlate, and float cannot square them all.
  const bool isBounded = pattern.metric != Metric::NormalizedCorrelation || TraitsOf(image.view.type).isInteger;
  return isBounded && pattern.SuitsFloat(image.view.type) ? make(0.0F) : make(0.0);
}
} // namespace itk::fastfiltering
