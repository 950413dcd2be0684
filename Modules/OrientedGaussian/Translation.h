#pragma once

#include "OrientedGaussian/RowDecimatedSum.h"
#include "OrientedGaussian/Shifts.h"

#include <optional>

namespace itk::fastfiltering
{
/** How the detectors of one scale are built of shifted copies. Eqs. 19 to 33. */
struct ShiftScheme
{
  /** The variance that a pass adds: B-splines without a prefilter blur by the same amount at every fraction. */
  [[nodiscard]] double
  Blur() const
  {
    return degree == 0 ? 0 : (degree + 1) / 12.0;
  }

  [[nodiscard]] std::string
  Describe() const;

  unsigned degree;                // of the B-spline that shifts; 0 rounds
  Index    phases = Filled(1);    // of the basis images
  double   step = 1.85;           // h0
  double   reach = 3.5;           // n0
  unsigned stages = 1;            // along each direction: a long sum is a short dense one, then a sparse one
  Index    strides = Filled(1);   // of the basis images
  bool     decimatesRows = false; // whether the first of two stages skips rows; see RowDecimatedSum
};

/** The cubic B-spline filters that expand from the nodes of a strided basis to the pixels. */
AxisFilters
Expansion(const Index & strides);

/** A weighted copy of the isotropic Gaussian, at a physical offset. */
struct GaussianCopy
{
  Vector offset;
  double weight;
};

/** The copies that, along one direction, lengthen a Gaussian of sigma `from` to `to`. */
std::vector<GaussianCopy>
CopiesAlongLine(const Vector & direction, double from, double to, double step, double reach);

/** The longest step between those copies that the paper allows. */
double
LongestStep(double from, double to, const ShiftScheme & scheme);

/** A detector's passes. With `wholeRows`, copies lie on whole planes of one axis, which then needs no spline. */
std::vector<Shifts>
MakePasses(const Detector & detector, const Space & space, const ShiftScheme & scheme, bool wholeRows);

/** A few integer offsets and their weights, enough to average along a structure at a single pixel. */
std::vector<std::pair<Index, double>>
AveragingTaps(const Detector & detector, const Space & space);

/** One detector as passes of shifted copies over a weighted sum of the basis images. */
struct Translation
{
  std::vector<double>            factors;     // of the basis images
  std::vector<Stage>             passes;      // The sources of the first are the phases.
  std::vector<Box>               windows;     // what each pass reads
  double                         error;       // relative RMS, against the true kernel
  double                         cycles;      // for one vector
  double                         terms = 0;   // for one node
  std::optional<RowDecimatedSum> decimated{}; // in place of the passes
};

/** The cheapest translation by this scheme, if any is within the tolerance. */
std::optional<Translation>
Translate(const Detector &        detector,
          const ReferenceKernel & reference,
          const Space &           space,
          const ShiftScheme &     scheme,
          const DerivativeBasis & bases,
          double                  tolerance);
} // namespace itk::fastfiltering
