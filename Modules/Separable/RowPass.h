#pragma once

#include "Core/Memory.h"
#include "Engine/WeightedRowSum.h"
#include "Separable/AxisFilter.h"
#include "Separable/RowCorrelation.h"

namespace itk::fastfiltering
{
/** The weights of each phase in the work type. */
template <typename T>
std::vector<std::vector<T>>
WeightsOf(const AxisFilter & filter)
{
  std::vector<std::vector<T>> weights;
  for (const AxisFilter::Phase & phase : filter.phases)
  {
    weights.emplace_back(phase.weights.begin(), phase.weights.end());
  }
  return weights;
}

/** Applies a filter along the rows of a band. To resample, it splits each row by phase, so that taps stay vectors. */
template <typename T>
class RowPass
{
public:
  explicit RowPass(const AxisFilter & filter);

  /** Prepares to make `outputs` from rows of which the caller supplies `held`. The rest follows from the border rule,
   * which applies beyond `domain`. */
  void
  Place(const Interval & outputs, const Interval & held, const Interval & domain, BorderRule rule);

  /** Where the rows of a band go. Each has room up to the end of a vector. */
  [[nodiscard]] const std::array<T *, BandHeight> &
  Lines() const
  {
    return m_Held;
  }

  /** Writes up to `width` samples of each row: the outputs, and perhaps the rest of their last vector. */
  void
  Run(Coordinate rows, T * const * results, Coordinate width);

private:
  /** Visits the taps in the order in which they are added. */
  template <typename TVisitor>
  void
  ForEachTap(Coordinate count, const TVisitor & visit) const;

  const AxisFilter &          m_Filter;
  std::vector<std::vector<T>> m_Weights;
  RowFunctions<T>             m_Functions = RowFunctionsFor<T>();
  RowCorrelation<T>           m_Correlate = RowCorrelationFor<T>();
  Coordinate                  m_RunCount;    // Taps so many apart meet the same dealt row,
  Coordinate                  m_RunDilation; // so many samples apart.
  Coordinate                  m_Lanes = Lanes(sizeof(T));
  Scratch<T>                  m_Scratch{ 0 };

  // A line holds the inputs of whole periods of the filter.
  T *                         m_Lines = nullptr;
  std::array<T *, BandHeight> m_Held{};
  Coordinate                  m_LinePitch = 0;
  Coordinate                  m_Length = 0;
  Coordinate                  m_HeldColumn = 0;
  Coordinate                  m_HeldSize = 0;
  Coordinate                  m_Periods = 0;
  Coordinate                  m_Skipped = 0; // outputs of the first period that are not wanted

  // Each column beyond the domain, and the one to copy it from or else -1 for zero. Replicate does without.
  std::vector<std::pair<Coordinate, Coordinate>> m_Outside;
  bool                                           m_Replicates = true;

  T *                    m_Dealt = nullptr;  // for each row of the band, one for each input of a period
  T *                    m_Phases = nullptr; // one row for each output of a period
  T *                    m_Merged = nullptr;
  Coordinate             m_Pitch = 0;
  std::vector<const T *> m_Taps; // phase by phase. For m_Correlate, only the first of each run.
};
} // namespace itk::fastfiltering
