#pragma once

#include "OrientedGaussian/RowDecimatedSum.h"
#include "OrientedGaussian/Shifts.h"

#include <optional>

namespace itk::fastfiltering
{
/** How the detectors of one scale are built of shifted copies. Eqs. 19 to 33. */
struct Recipe
{
  /** The variance that a pass adds: B-splines without a prefilter blur by the same amount at every fraction. */
  [[nodiscard]] double
  Blur() const
  {
    return degree == 0 ? 0 : (degree + 1) / 12.0;
  }

  [[nodiscard]] std::string
  Describe() const;

  unsigned degree;              // of the B-spline that shifts; 0 rounds
  Index    phases = Filled(1);  // of the bases
  double   step = 1.85;         // h0
  double   reach = 3.5;         // n0
  unsigned stages = 1;          // along each direction: a long sum is a short dense one, then a sparse one
  Index    strides = Filled(1); // of the bases
  bool     isLadder = false;    // whether the first of two stages is made only on every so many rows
};

/** From the nodes of the bases back to the pixels. */
AxisFilters
Expansion(const Index & strides);

/** A copy, at a physical offset. */
struct Component
{
  Arrow  offset;
  double weight;
};

/** The copies that, along one direction, lengthen a Gaussian of sigma `from` to `to`. */
std::vector<Component>
Lengthen(const Arrow & direction, double from, double to, double step, double reach);

/** The paper's longest step for that. */
double
LongestStep(double from, double to, const Recipe & recipe);

/** Lays straight copies on the detector's arc. Blurring pulls a ridge inwards, which this makes up for. */
std::vector<Component>
Bend(std::vector<Component> components, const Detector & detector);

/** A few whole offsets and their weights, enough to average along a structure at a single pixel. */
std::vector<std::pair<Index, double>>
Glimpse(const Detector & detector, const Space & space);

/** One detector as passes over the sum of the bases. */
struct Translation
{
  std::vector<double>   factors;   // of the bases
  std::vector<Stage>    passes;    // The sources of the first are the phases.
  std::vector<Box>      windows;   // what each pass reads
  double                error;     // relative RMS, against the true kernel
  double                cycles;    // for one vector
  double                terms = 0; // for one node
  std::optional<Ladder> ladder{};  // in place of the passes
};

/** The cheapest translation by this recipe, if any is within the tolerance. */
std::optional<Translation>
Translate(const Detector & detector,
          const Truth &    truth,
          const Space &    space,
          const Recipe &   recipe,
          const Bases &    bases,
          double           tolerance);

/** The relative RMS error of a recipe whose copies lie exactly where the paper puts them. The tests hold it
 * against the published figures. */
double
ErrorOfFreeShifts(const Detector & detector,
                  const Kernel &   truth,
                  const Space &    space,
                  const Recipe &   recipe,
                  const Bases &    bases);
} // namespace itk::fastfiltering
