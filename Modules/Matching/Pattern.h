#pragma once

#include "Engine/AxisOrder.h"
#include "Engine/Convert.h"
#include "Matching/ExactCost.h"

#include <cmath>

namespace itk::fastfiltering
{
/** What is sought: the pixels of a table that lie within a mask. */
class Pattern
{
public:
  /** The table's window starts at 0. It holds NaN outside the mask, and finite values at one pixel or more. */
  Pattern(Kernel samples, Metric patternMetric);

  [[nodiscard]] Pattern
  Reordered(const AxisOrder & order) const
  {
    return { order.Apply(table), metric };
  }

  /** The runs, for a window whose pixels are so far apart. */
  [[nodiscard]] std::vector<PixelRun>
  RunsFor(const Index & strides) const;

  /** Without its mean, and of norm 1 unless it is flat. Outside the mask it is zero. */
  [[nodiscard]] Kernel
  Standardised() const;

  [[nodiscard]] bool
  IsMasked() const
  {
    return area < Samples(table.window);
  }

  /** Whether float holds those pixels, and the squares of this pattern. */
  [[nodiscard]] bool
  SuitsFloat(SampleType pixels) const;

  Kernel                table;
  Metric                metric;
  std::vector<PixelRun> runs;      // of the mask, in raster order
  double                area = 0;  // the pixels within the mask
  double                first = 0; // the value of the first
  double                lift = 0;  // the mean minus that, so that a flat pattern centres to exactly zero
  double                norm = 0;  // of the pattern minus its mean
  ExactSums             own{};     // of its correlation with itself
};

/** Gives the exact costs of a pattern's windows in an image. Each thread needs its own. */
class ExactScorer
{
public:
  ExactScorer(const Pattern & pattern, const View & image);

  [[nodiscard]] double
  Cost(const Index & window);

  /** For a window whose pixels all have this value. Such windows come in crowds, so the last cost is kept. */
  [[nodiscard]] double
  CostOfFlat(double value)
  {
    if (value != m_FlatValue)
    {
      m_Gathered.assign(m_Pattern.table.weights.size(), value);
      m_FlatValue = value;
      m_FlatCost = CostOfGathered();
    }
    return m_FlatCost;
  }

  double     cycles = 0; // that a window takes
  Coordinate count = 0;  // of the windows that were summed

private:
  [[nodiscard]] double
  CostOfGathered() const;

  const Pattern &        m_Pattern;
  View                   m_Image;
  ExactFunctions<float>  m_Floats = ExactFunctionsFor<float>();
  ExactFunctions<double> m_Doubles = ExactFunctionsFor<double>();
  LoadFunction<double>   m_Load = nullptr; // unless the pixels are summed where they lie
  std::vector<PixelRun>  m_Runs;           // in samples, or in bytes if they are loaded
  std::vector<double>    m_Gathered;       // a window, laid out as the table
  double                 m_FlatValue = NAN;
  double                 m_FlatCost = 0;
};
} // namespace itk::fastfiltering
