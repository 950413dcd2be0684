#pragma once

#include "OrientedGaussian/OrientedPlan.h"

namespace itk::fastfiltering
{
struct Peak
{
  Index  pixel;
  Vector offset; // subpixel, from `pixel`, in indices
  double response;
  double scale;
  Vector orientation;
  double curvature;
};

struct PeakSearch
{
  const OrientedPlan &  plan; // of the bank that made the strength, orientation, scale and curvature
  double                threshold;
  double                continuity; // the least; 0 for any
  Source                strength;
  Source                orientation;
  Source                scale;
  std::optional<Source> curvature;
  Source                image;
};

/** The pixels over the threshold that are stronger than their neighbours across the structure, in raster order.
 * Maxima along it are shallow, so they do not count. A long kernel also responds where only its end meets something,
 * so the structure must go on to both sides. Writes 1 at them in `mask`, and 0 elsewhere. */
std::vector<Peak>
FindPeaks(const PeakSearch & search, const View & mask, Workers & workers);
} // namespace itk::fastfiltering
