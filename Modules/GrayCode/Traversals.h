#pragma once

#include "Engine/Brick.h"
#include "Engine/WeightedRowSum.h"
#include "Engine/Workers.h"
#include "GrayCode/Orderings.h"

/** The two ways through a bank's kernels. Both compute b[i] = sum of v[j] x[i - j], and take a brick for one long
 * row, so that a shift along any axis is one offset. What lies between the brick's rows is never used. */
namespace itk::fastfiltering
{
/** Where the result for the i-th wanted kernel goes: rows of the input's width and pitch, without the other halos. */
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

  /** The sums that a pixel takes. */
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

  /** As the tree's. */
  void
  Run(const Brick<T> & input, const Leaves<T> & leaves, ProgressReporter & progress);

  [[nodiscard]] static std::size_t
  CountAdditions(const Family & family, const Ordering & kernels);

private:
  /** Makes a kernel from the input, by its seed and then level by level. */
  void
  Start(const Brick<T> & input, std::size_t kernel);

  void
  Flip(std::size_t kernel, std::size_t level, Coordinate lag);

  const Family &   m_Family;
  const Ordering & m_Kernels;
  RowFunctions<T>  m_Functions = RowFunctionsFor<T>();
  Scratch<T>       m_Scratch{ 0 };
  Coordinate       m_Count = 0;
  T *              m_Old = nullptr; // Each has zeros before it.
  T *              m_New = nullptr;
};
} // namespace itk::fastfiltering
