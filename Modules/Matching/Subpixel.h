#pragma once

#include "Matching/Pattern.h"
#include "Engine/Brick.h"

namespace itk::fastfiltering
{
/** The pixels around a window that its refinement reads. */
constexpr Coordinate SubpixelMargin = 2;

/** Finds where between the pixels a pattern fits best, by the iteration of Lucas and Kanade ("An Iterative Image
 * Registration Technique with an Application to Stereo Vision") on a cubic interpolation of the image.
 *
 * A parabola through the costs would be biased wherever the neighbouring windows differ unequally. Here an exact match
 * leaves no residual, and so it does not move. Nor does a window move along a direction in which it has no texture. */
class SubpixelRefiner
{
public:
  /** The offset from `window`, of at most one pixel along each axis, and never beyond the other `windows`. */
  Grid::Point
  Refine(const Pattern & pattern, const Source & image, const Index & window, const Box & windows);

private:
  using Samples = std::vector<double>; // for the pixels within the pattern's mask

  void
  Load(const Pattern & pattern, const Source & image, const Index & window, const Box & windows);

  /** They lose what an offset or a gain could explain, if the metric ignores those. Returns their energy before that.
   */
  double
  FindSlopes(Metric metric, const double * window);

  /** One step of Gauss and Newton from the residuals, within the allowed moves. Returns whether it was small. */
  bool
  Step(Grid::Point & offset, const Box & moves, double prior, double damping) const;

  /** The brick's samples at the pattern's pixels, moved by whole samples. */
  void
  Gather(const double * brick, Samples & samples) const;

  /** The same, between the pixels. */
  void
  Interpolate(const Grid::Point & offset, Samples & samples);

  /** Makes the window's samples into the pattern's differences from them, after the offset and the gain that the metric
   * ignores. Returns false if no positive gain fits. */
  bool
  ToResiduals(Metric metric, Samples & samples) const;

  Brick<double>                  m_Brick;
  std::array<Scratch<double>, 2> m_Between{ Scratch<double>(0), Scratch<double>(0) };
  std::vector<PixelRun>          m_Runs;
  std::vector<unsigned>          m_Axes; // along which the window may move
  Samples                        m_Pattern;
  Samples                        m_Window;
  Samples                        m_Behind;
  PerAxis<Samples>               m_Slopes;
  PerAxis<Grid::Point>           m_Curvature{}; // their products
};
} // namespace itk::fastfiltering
