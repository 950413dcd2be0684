#pragma once

#include "Engine/Workers.h"
#include "OrientedGaussian/Detector.h"

namespace itk::fastfiltering
{
struct Peak
{
  Index  pixel;
  Vector offset; // subpixel, from `pixel`, in indices
  double response;
  double scale;
  Vector orientation;
};

struct PeakSearch
{
  Space     space;
  Structure structure;
  double    threshold;
  Source    strength;
  Source    orientation;
  Source    scale;
};

/** The pixels over the threshold that are stronger than their neighbours across the structure, in raster order.
 * Maxima along it are shallow, so they do not count. Writes 1 at them in `mask`, and 0 elsewhere. */
std::vector<Peak>
FindPeaks(const PeakSearch & search, const View & mask, Workers & workers);
} // namespace itk::fastfiltering
