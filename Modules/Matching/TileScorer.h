#pragma once

#include "Fourier/FourierTile.h"
#include "Matching/Pattern.h"
#include "Matching/ScoreRows.h"
#include "Matching/WindowMoments.h"
#include "Matching/WindowSums.h"

#include <mutex>

namespace itk::fastfiltering
{
/** How windows are cut into tiles and multiplied with a pattern. It does not depend on the threads. */
struct ScoringPlan
{
  /** `area` is the number of the pattern's pixels within its mask. */
  ScoringPlan(const Index & windows, const Index & patternSize, double area);

  Index  tileSize;
  Index  transformSize;
  bool   usesTransform; // Otherwise the products are summed directly.
  double tileCycles;    // in float
};

/** A pattern's spectra, made when they are first needed. Threads may share them. */
class PatternSpectra
{
public:
  PatternSpectra(const Pattern & sought, const ScoringPlan & scoring)
    : pattern(sought)
    , plan(scoring)
  {}

  template <typename T>
  struct Prepared
  {
    Kernel                     standardised;
    double                     magnitudes; // their sum
    std::optional<Spectrum<T>> spectrum;
  };

  /** Without `needsSpectrum`, only the kernel may be read. */
  template <typename T>
  const Prepared<T> &
  In(Workers & workers, bool needsSpectrum);

  const Pattern &     pattern;
  const ScoringPlan & plan;

private:
  std::mutex                                                                  m_Mutex;
  std::tuple<std::optional<Prepared<float>>, std::optional<Prepared<double>>> m_Prepared;
};

/** What is asked of the scores of a tile. */
struct ScoreDemand
{
  double tolerance;   // as in ScoreJob
  double limit;       // Windows that surely cost more need not meet it.
  double exactCycles; // what it costs to leave a window in doubt
};

/** Scores all windows of a tile at once, and bounds the error of each.
 *
 * The noise of a transform is that of the tile's largest values, which may drown a faint window. Such windows are left
 * in doubt if they are few. Otherwise float gives way to double, and double transforms the tile again without the
 * values that are far from theirs. */
template <typename T>
class TileScorer
{
public:
  const SampleRange &
  Load(const Source & image, const Box & windows, const Box & patternWindow);

  /** Once for each load, and always with the same plan. Returns false if float cannot serve. */
  bool
  Score(PatternSpectra & spectra, const ScoreDemand & demand, Workers & workers);

  [[nodiscard]] Coordinate
  OffsetOf(const Index & window) const
  {
    return m_Pixels.At(window) - m_Pixels.data;
  }

  [[nodiscard]] Index
  WindowAt(Coordinate offset) const;

  /** The least bound in the row that holds this offset. */
  [[nodiscard]] T
  LeastInRow(Coordinate offset) const
  {
    return m_Leasts[offset / m_Pixels.strides[1]];
  }

  /** The first offset before `end` whose bound may be within the limit, or else `end`. It passes over the flat windows
   * that are like the one at `flat`, if there is one. */
  [[nodiscard]] Coordinate
  Next(Coordinate offset, Coordinate end, double limit, std::optional<Coordinate> flat) const
  {
    const auto rounded = static_cast<T>(std::min<double>(limit, std::numeric_limits<T>::max()));
    return m_ScoreRows.next(m_Job, offset, end, rounded, flat ? m_Moments.means[*flat] : NAN);
  }

  [[nodiscard]] bool
  IsFlat(Coordinate offset) const
  {
    return m_Moments.spreads[offset] == 0;
  }

  [[nodiscard]] double
  MeanAt(Coordinate offset) const
  {
    return static_cast<double>(m_Moments.means[offset]) + m_Offset;
  }

  T *                     scores = nullptr; // by offset, as in ScoreJob, in the rows whose least bound is finite
  T *                     bounds = nullptr;
  std::vector<Coordinate> doubtful; // the offsets of the windows that may miss the tolerance

private:
  using Prepared = PatternSpectra::Prepared<T>;

  void
  ScoreRow(const Index & window, const T * products);

  void
  ScoreDirectly(const Kernel & kernel, Workers & workers);

  /** Whether the points are so few that each is best added to its windows by itself. */
  [[nodiscard]] bool
  HasFewPoints(const Pattern & pattern) const;

  void
  ScorePoints(const Kernel & kernel);

  /** Makes the products of the pixels that are within `cutoff` of a centre. */
  void
  Transform(const Prepared & prepared, T centre, T cutoff, Workers & workers);

  [[nodiscard]] const T *
  ProductsAt(const Index & window) const;

  void
  ScoreTransformed();

  /** Whether any sum of squared differences may be within the limit. That takes less work than the moments. */
  bool
  MayReach(const Pattern & pattern, double limit);

  void
  MergeMoments(const Pattern & pattern, Workers & workers, const std::vector<Index> & points = {});

  /** Transforms again for the doubtful windows, as long as that is cheaper than their exact costs. */
  void
  ScoreFaintWindows(const Prepared & prepared, double windowsPerTransform, Workers & workers);

  MomentRows<T>                 m_MomentRows = MomentRowsFor<T>();
  ScoreRows<T>                  m_ScoreRows = ScoreRowsFor<T>();
  Box                           m_Windows;
  Brick<T>                      m_Pixels;
  SampleRange                   m_Range;
  std::vector<Index>            m_Points;     // the pixels that are not zero, if nearly all are
  T                             m_Offset = 0; // that was subtracted from them
  WindowMoments<T>              m_Moments;
  std::optional<FourierPlan<T>> m_Plan;
  std::optional<FourierTile<T>> m_Transform;
  Scratch<T>                    m_Products{ 0 };
  Scratch<T>                    m_Squares{ 0 };
  Scratch<T>                    m_Sums{ 0 };
  WindowSums<T>                 m_Summer;
  ScoreJob<T>                   m_Job{};
  std::vector<T>                m_Leasts;
  bool m_WasReached = false; // whether the last tile had a window within the limit, as the next one then may
};
} // namespace itk::fastfiltering
