#pragma once

#include "Engine/Brick.h"
#include "Engine/WeightedRowSum.h"
#include "Engine/Workers.h"
#include "GrayCode/Orderings.h"

/** Two ways to compute a bank of convolutions, b[i] = sum of v[j] x[i - j]. Both treat a brick as one long row, so that
 * a shift along any axis is a single offset. Results in the padding between rows are never used. */
namespace itk::fastfiltering
{
/** The buffer for the i-th wanted kernel. Its rows have the input's width and pitch; the other axes have no halo. */
template <typename T>
using Leaves = std::function<T *(std::size_t i)>;

/** child[i] = parent[i] + a parent[i - delta], depth first through the branches that lead to wanted kernels. */
template <typename T>
class TreeTraversal
{
public:
  TreeTraversal(const Family & family, const Ordering & kernels);

  /** `input` is the tile with its halo. */
  void
  Run(const Brick<T> & input, const Leaves<T> & leaves, ProgressReporter & progress);

  /** The number of additions for each pixel. */
  [[nodiscard]] static std::size_t
  CountNodes(const Family & family, const Ordering & kernels);

private:
  using Wanted = std::vector<std::pair<std::size_t, std::size_t>>; // kernels and their places, in the tree's order

  void
  Descend(std::size_t level, const Brick<T> & parent, Wanted::const_iterator first, Wanted::const_iterator end);

  /** Fills the dense array `result` on `box` with the weighted sum of `parent` at these offsets. */
  void
  Sum(const Brick<T> & parent, const std::vector<std::pair<Index, double>> & taps, const Box & box, T * result);

  const Family &         m_Family;
  Wanted                 m_Wanted;
  std::vector<Brick<T>>  m_Nodes; // one for the seed and for each level
  RowFunctions<T>        m_Functions = RowFunctionsFor<T>();
  std::vector<const T *> m_Sources;
  std::vector<T>         m_Weights;
  const Leaves<T> *      m_Leaves = nullptr;
  ProgressReporter *     m_Progress = nullptr;
};

/** To change one level from a to b: new[i] = old[i] + b old[i - delta] - a new[i - delta]. Corollary 3.7.
 * Sums may wrap around, and are still right wherever the true one fits. */
class Recurrence
{
public:
  using T = std::int32_t;

  Recurrence(const Family & family, const Ordering & kernels);

  /** `input` is the tile with its halo. */
  void
  Run(const Brick<T> & input, const Leaves<T> & leaves, ProgressReporter & progress);

  [[nodiscard]] static std::size_t
  CountAdditions(const Family & family, const Ordering & kernels);

private:
  /** Computes a kernel's response from scratch: the seed first, then each level. */
  void
  Start(const Brick<T> & input, std::size_t kernel);

  void
  Flip(std::size_t kernel, std::size_t level, Coordinate lag);

  const Family &   m_Family;
  const Ordering & m_Kernels;
  RowFunctions<T>  m_Functions = RowFunctionsFor<T>();
  Scratch<T>       m_Scratch{ 0 };
  Coordinate       m_Count = 0;
  T *              m_Old = nullptr; // Both buffers are preceded by zeros.
  T *              m_New = nullptr;
};
} // namespace itk::fastfiltering
