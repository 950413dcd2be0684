#pragma once

#include "Core/View.h"
#include "GrayCode/Family.h"

/** Ben-Artzi et al., Section 5. An ordering is a list of distinct kernels. Priorities are indexed by kernel number. */
namespace itk::fastfiltering
{
using Ordering = std::vector<std::size_t>;

/** All kernels, seed by seed. Consecutive ones differ in the sign of one level. The order is by sequency in 1-D, the
 * paper's snake on a square, and otherwise a Gray code that flips the levels of largest delta most often. */
Ordering
SequencyOrdering(const Family & family);

/** By falling priority. Ties keep the order of sequency. */
Ordering
GreedyOrdering(const Family & family, const std::vector<double> & priorities, std::size_t count);

/** The walk of single flips that collects the most priority, ten steps at a time. Revisits are left out. */
Ordering
OptimalOrdering(const Family & family, std::vector<double> priorities, std::size_t count);

/** The mean share of each kernel in the squared difference between a pattern and windows of an image. */
std::vector<double>
LearnPriorities(const Family & family, const Source & image, const Source & pattern);
} // namespace itk::fastfiltering
