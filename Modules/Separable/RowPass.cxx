#include "Separable/RowPass.h"
#include "Engine/Transpose.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace itk::fastfiltering
{
template <typename T>
template <typename TVisitor>
void
RowPass<T>::ForEachTap(Coordinate count, const TVisitor & visit) const
{
  for (Coordinate run = 0; run < m_RunCount && m_Correlate; ++run)
  {
    for (Coordinate tap = run; tap < count; tap += m_RunCount)
    {
      visit(tap);
    }
  }
  // In a weighted sum, two taps that are a vector apart follow one another, since they share their loads.
  for (Coordinate first = 0; first < count && !m_Correlate; first += 2 * m_Lanes)
  {
    for (Coordinate tap = first; tap < std::min(first + m_Lanes, count); ++tap)
    {
      visit(tap);
      tap + m_Lanes < count ? visit(tap + m_Lanes) : void();
    }
  }
}

template <typename T>
RowPass<T>::RowPass(const AxisFilter & filter)
  : m_Filter(filter)
  , m_Weights(WeightsOf<T>(filter))
  , m_RunCount(filter.step / std::gcd(filter.step, filter.dilation))
  , m_RunDilation(filter.dilation / std::gcd(filter.step, filter.dilation))
{
  for (std::vector<T> & weights : m_Weights)
  {
    const std::vector<T> inOrder = std::exchange(weights, {});
    ForEachTap(static_cast<Coordinate>(inOrder.size()), [&](Coordinate tap) { weights.push_back(inOrder[tap]); });
  }
}

template <typename T>
void
RowPass<T>::Place(const Interval & outputs, const Interval & held, const Interval & domain, BorderRule rule)
{
  const Coordinate step = m_Filter.step;
  const Coordinate period = m_Filter.Period();
  m_Skipped = static_cast<Coordinate>(m_Filter.PhaseOf(outputs.first));
  m_Periods = CeilDivide(m_Skipped + outputs.Size(), period);
  const Coordinate first = outputs.first - m_Skipped;
  Interval         inputs = m_Filter.InputRegion({ first, first + m_Periods * period - 1 });
  inputs = held.Size() > 1 || Repeats(rule) ? Hull(inputs, held) : inputs; // One pixel may lie far from the windows.
  m_Length = inputs.Size();
  m_HeldSize = held.Size();
  m_HeldColumn = std::clamp<Coordinate>(held.first - inputs.first, 0, m_Length - m_HeldSize);

  m_Replicates = rule == BorderRule::Replicate;
  m_Outside.clear();
  for (Coordinate x = inputs.first; x <= inputs.last && !m_Replicates; x = domain.Holds(x) ? domain.last + 1 : x + 1)
  {
    if (const Coordinate pixel = PixelAt(x, domain, rule); pixel != x)
    {
      m_Outside.emplace_back(x - inputs.first, Repeats(rule) ? held.Clamp(pixel) - inputs.first : -1);
    }
  }

  m_Pitch = RoundUp(CeilDivide(m_Length, step), m_Lanes) + m_Lanes;
  m_LinePitch = m_Pitch * step + m_Lanes;
  const Coordinate dealt = step == 1 ? 0 : BandHeight * m_LinePitch;
  T * const        start = m_Scratch.Hold(BandHeight * m_LinePitch + dealt + 2 * period * m_Pitch + 2 * m_Lanes);
  m_Lines = start + Modulo(-m_HeldColumn, m_Lanes); // aligns what is held
  for (Coordinate row = 0; row < BandHeight; ++row)
  {
    m_Held[row] = m_Lines + row * m_LinePitch + m_HeldColumn;
  }
  m_Dealt = start + BandHeight * m_LinePitch + m_Lanes;
  m_Phases = m_Dealt + dealt;
  m_Merged = m_Phases + period * m_Pitch;

  m_Taps.clear();
  for (Coordinate n = first; n < first + period; ++n)
  {
    const Coordinate column = m_Filter.Window(n).first - inputs.first;
    ForEachTap(static_cast<Coordinate>(m_Weights[n - first].size()), [&](Coordinate tap) {
      if (m_Correlate && tap >= m_RunCount)
      {
        return;
      }
      const Coordinate i = column + tap * m_Filter.dilation;
      m_Taps.push_back(step == 1 ? m_Lines + i : m_Dealt + i % step * m_Pitch + i / step);
    });
  }
}

template <typename T>
void
RowPass<T>::Run(Coordinate rows, T * const * results, Coordinate width)
{
  // All lines are padded first, so that the small stores have landed before vectors are loaded over them.
  for (Coordinate row = 0; row < rows; ++row)
  {
    T * const line = m_Lines + row * m_LinePitch;
    T * const held = m_Held[row];
    for (const auto & [column, from] : m_Outside)
    {
      line[column] = from < 0 ? 0 : line[from];
    }
    if (m_Replicates)
    {
      std::fill(line, held, held[0]);
      std::fill(held + m_HeldSize, line + m_Length, held[m_HeldSize - 1]);
    }
  }
  const Coordinate step = m_Filter.step;
  const Coordinate period = m_Filter.Period();
  for (Coordinate row = 0; row < rows && step > 1; ++row)
  {
    const Coordinate offset = row * m_LinePitch;
    Transpose(m_Lines + offset, step, step, CeilDivide(m_Length, step), m_Dealt + offset, m_Pitch);
  }
  RowSumJob<T> job{ m_Taps.data(), 0, period == 1 ? width : RoundUp(m_Periods, m_Lanes), 1, {} };
  for (Coordinate row = 0; row < rows; ++row, job.offset += m_LinePitch)
  {
    Coordinate tap = 0;
    for (Coordinate phase = 0; phase < period; ++phase)
    {
      const T * const weights = m_Weights[phase].data();
      const auto      taps = static_cast<Coordinate>(m_Weights[phase].size());
      T * const       result = period == 1 ? results[row] : m_Phases + phase * m_Pitch;
      if (m_Correlate)
      {
        m_Correlate({ m_Taps.data() + tap, m_RunCount, job.offset, m_RunDilation, weights, taps, m_Periods, result });
        tap += std::min(taps, m_RunCount);
        continue;
      }
      job.sums[0] = { tap, tap + taps, weights, result };
      m_Functions.weightedSum(job);
      tap += taps;
    }
    if (period > 1)
    {
      Transpose(m_Phases, m_Pitch, m_Periods, period, m_Merged, period);
      std::copy_n(m_Merged + m_Skipped, width, results[row]);
    }
  }
}

template class RowPass<float>;
template class RowPass<double>;
} // namespace itk::fastfiltering
