#pragma once

#include "OrientedGaussian/OrientedPlan.h"

namespace itk::fastfiltering
{
/** What a scale allows, and what the expansion from its nodes adds to the error that is measured on them. */
struct ScaleErrors
{
  double tolerance;
  double expansion;
  double aliasing; // a factor, for decimated rows
};

/** Runs the translation of each channel on an impulse, and sets the channel's error. It drops a translation whose
 * response is further from the true kernel than the basis allows. */
void
MeasureTranslations(ScalePlan & trial, const ScaleErrors & errors, SampleType type, Workers & workers);
} // namespace itk::fastfiltering
