#pragma once

#include "Engine/AxisOrder.h"

#include <optional>

/** G. Ben-Artzi, H. Hel-Or and Y. Hel-Or, "The Gray-Code Filter Kernels". */
namespace itk::fastfiltering
{
using Line = std::vector<double>;

struct FamilySettings : FamilyRequest
{
  std::optional<Kernel> seed{}; // in place of the seeds along the axes; its weights in raster order
};

/** A family of kernels: a seed, doubled at each level from v to [v, a v], where a is plus or minus the level's alpha.
 * Def. 3.1. Bit i of a kernel's number is set if level i takes the minus; the bits above those number its seed. */
class Family
{
public:
  struct Level
  {
    unsigned   axis;
    Coordinate delta; // the length of v
    double     alpha;
  };

  /** Refuses sizes that the seeds cannot make, and several seeds that are not orthogonal. */
  explicit Family(const FamilySettings & settings);

  /** The same kernels under the same numbers, for images that are read in this order. */
  [[nodiscard]] Family
  Reordered(const AxisOrder & order) const;

  [[nodiscard]] std::size_t
  Count() const
  {
    return seedCount << levels.size();
  }

  [[nodiscard]] double
  Alpha(std::size_t kernel, std::size_t level) const
  {
    return (kernel >> level) % 2 == 1 ? -levels[level].alpha : levels[level].alpha;
  }

  /** The weights in raster order, on a window that starts at 0. */
  [[nodiscard]] Kernel
  Seed(std::size_t number) const;

  [[nodiscard]] Kernel
  Weights(std::size_t kernel) const;

  /** The inner product of every kernel with an array of their size. */
  [[nodiscard]] std::vector<double>
  Project(const std::vector<double> & samples) const;

  /** The sum of the kernels, each times its coefficient. */
  [[nodiscard]] std::vector<double>
  Synthesize(std::vector<double> coefficients) const;

  Index              size;
  std::vector<Level> levels; // by rising delta, so that the kernels of low sequency share most of their tree
  std::size_t        seedCount = 1;

private:
  /** The raster offset within a kernel of each copy of the seed. Bit i of the index picks a half at level i. */
  [[nodiscard]] std::vector<Coordinate>
  CopyStarts() const;

  FamilySettings m_Settings;
  AxisOrder      m_Order; // applies to every member but m_Settings
};
} // namespace itk::fastfiltering
