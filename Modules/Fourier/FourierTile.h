#pragma once

#include "Core/Kernel.h"
#include "Core/Memory.h"
#include "Engine/Workers.h"
#include "Fourier/FourierKernels.h"

#include <memory>

namespace itk::fastfiltering
{
/** A bound on the error of a transform, over the greatest result that its values could give. The worst of 750
 * random and adversarial cases was 6 epsilon. */
template <typename T>
constexpr double TransformNoise = 16 * std::numeric_limits<T>::epsilon();

/** The axis whose rows fill the lanes while they are transformed along the first: the last one that has enough. */
unsigned
LaneAxis(const Index & size, Coordinate lanes);

/** A transform of real tiles of one size. Half of the first length is whole vectors.
 *
 * The two halves of a row are the real and the imaginary parts of a complex row. Modulo z^(n/2) - i, a product of those
 * is the negacyclic convolution of the real rows (Crandall and Fagin, "Discrete Weighted Transforms and Large-Integer
 * Arithmetic"). That wraps around where the cyclic one does, so it serves overlap-save as well, at half the cost. */
template <typename T>
struct FourierPlan
{
  explicit FourierPlan(const Index & lengths);

  Index                   size;
  FourierKernels<T>       kernels = FourierKernelsFor<T>();
  unsigned                laneAxis;
  Coordinate              group; // the rows that are transposed together: a vector of them, or 1 if they are few
  PerAxis<FourierAxis<T>> axes;
};

template <typename T>
class Spectrum;

/** A tile with its halo, convolved in place. That takes three passes over memory, each in parts that fit the cache:
 *
 *   Load     for each position along the lane axis: fill the rows, and transform along the remaining axes
 *   Filter   for each plane of the first and the lane axis: transform along both, multiply, and transform back
 *   Unload   as Load, backwards, and only where there are results
 *
 * The parts are dealt to the workers, whose number changes no bit. The three together report a whole job as done. */
template <typename T>
class FourierTile
{
public:
  /** Called with disjoint parts of a box, from several threads. */
  using PartTask = std::function<void(const Box & part)>;

  explicit FourierTile(const FourierPlan<T> & plan)
    : FourierTile(plan, plan.size[0], Lanes(sizeof(T)))
  {}

  /** `fill` writes the samples of a box of size `extent` at the origin. All others are zero. */
  void
  Load(const Index & extent, Workers & workers, const PartTask & fill);

  void
  Filter(const Spectrum<T> & spectrum, Workers & workers);

  /** `take` reads the results in `box`. The first that has not wrapped around is at the kernel's size minus one. */
  void
  Unload(const Box & box, Workers & workers, const PartTask & take);

  /** Rows have room for a vector beyond their end. */
  [[nodiscard]] T *
  At(const Index & position) const
  {
    return static_cast<T *>(m_Memory.get()) + Dot(position, strides);
  }

  Index strides{};

private:
  friend class Spectrum<T>;

  /** Rows may be narrower than the plan's, if the rest of them would be zero. They have `spare` samples more. */
  FourierTile(const FourierPlan<T> & plan, Coordinate width, Coordinate spare);

  /** Calls `visit` with the parts of the tile that span `range` along the lane axis. */
  void
  ForEachPart(const Interval & range, Workers & workers, const PartTask & visit) const;

  /** Calls `visit` with the first position of each plane, and the workers for that plane. */
  void
  ForEachPlane(Workers & workers, const std::function<void(const Index &, Workers &)> & visit) const;

  using Direction = decltype(FourierKernels<T>::forward);

  void
  TransformPart(const Box & part, Direction direction) const;

  void
  TransformPlane(const Index & plane, Direction direction, Workers & workers) const;

  /** Transposes the group of rows at `position` into `line`, and transforms that. */
  Columns<T>
  TransformRows(const Index & position, T * line) const;

  [[nodiscard]] Columns<T>
  ColumnsAt(const Index & position, unsigned axis) const;

  const FourierPlan<T> & m_Plan;
  Box                    m_Box;
  std::shared_ptr<void>  m_Memory;
};

/** A kernel's spectrum, scaled so that a tile is convolved with the kernel divided by `divisor`.
 *
 * Until it is transformed along the first axis, it is only as wide as the kernel. Unless `isWhole`, it is kept in that
 * form, and each tile repeats the last transform: for a large tile, that is faster than memory. The bits are the same.
 */
template <typename T>
class Spectrum
{
public:
  Spectrum(const Kernel & kernel, double divisor, const Index & size, bool isWhole, Workers & workers);

  /** The spectrum of the group of rows at `position`. It may be made in `scratch`. */
  Columns<T>
  Line(const Index & position, T * scratch) const;

  const FourierPlan<T> plan;

private:
  FourierTile<T>        m_Narrow;
  std::shared_ptr<void> m_Whole;
  Index                 m_WholeStrides{};
};
} // namespace itk::fastfiltering
