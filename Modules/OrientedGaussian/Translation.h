#pragma once

#include "OrientedGaussian/Basis.h"
#include "OrientedGaussian/RowDecimatedSum.h"

#include <optional>

/** A long kernel as a sum of shifted copies of an isotropic one. docs/oriented.md derives it under "Copies". */
namespace itk::fastfiltering
{
/** How densely and how far copies are laid along a line. */
struct Comb
{
  /** The sparsest and shortest whose ripple and whose cut tails each err by `error`. Where a Laplacian stands in for
   * the derivative across, it makes the ripple greater. */
  static Comb
  For(double error, bool isLaplacian = false);

  /** The longest step between copies that lengthen a Gaussian of sigma `from` to `to`. */
  [[nodiscard]] double
  LongestStep(double from, double to) const;

  double step = 1.85; // over the sigma of the product of a copy and the weights
  double reach = 3.5; // over the sigma of the weights
};

/** A weighted copy of the isotropic Gaussian, at a physical offset. */
struct GaussianCopy
{
  Vector offset;
  double weight;
};

/** Copies `step` apart, whose weights sum to 1 and are a Gaussian of sigma `spread` that ends at `reach` sigmas. */
std::vector<GaussianCopy>
CopiesAlong(const Vector & direction, double spread, double step, double reach);

/** The copies for a detector. They lie on its arc if it is curved. */
std::vector<GaussianCopy>
CopiesOf(const Detector & detector, const Vector & direction, double step, double reach);

/** One sum of shifted images. */
struct Pass
{
  /** With a `walk`, the terms go along that offset, and the rows of the result are made in its order: each then reads
   * nearly the same rows as the one before. Without, the terms should be adjacent along y, where they share loads. */
  explicit Pass(std::vector<Term> allTerms, const std::optional<Index> & walkOffset = {});

  std::vector<Term>    terms;
  std::optional<Index> walk;
  Stage                stage; // without a walk
  Box                  window;
};

/** One detector as passes over basis images. All offsets count nodes. */
struct Translation
{
  std::vector<BasisImage>        images;
  std::vector<Term>              steering{}; // If there are any, the images are first summed by these.
  std::vector<Pass>              passes{};
  std::optional<RowDecimatedSum> decimated{}; // in place of the passes
  Box                            window{};
  double                         terms = 0; // for one node

  void
  Add(Pass pass);
};

/** In 2-D, each copy is shifted by a B-spline of this degree. The spline has no prefilter, so it blurs equally at every
 * fractional shift. The basis is narrowed to make up for that. */
struct ShiftScheme
{
  [[nodiscard]] double
  Blur() const
  {
    return degree == 0 ? 0 : (degree + 1) / 12.0;
  }

  unsigned degree; // 0 rounds
  Comb     comb{};
  bool     decimatesRows = false;
};

/** None if the scheme does not suit the detector. */
std::optional<Translation>
TranslateBySplines(const Detector & detector, const Space & nodes, const ShiftScheme & scheme);

/** The schemes that are worth trying, the cheapest first. */
std::vector<ShiftScheme>
ShiftSchemes(const Detector & detector, const Space & nodes, double tolerance, bool curved);
} // namespace itk::fastfiltering
