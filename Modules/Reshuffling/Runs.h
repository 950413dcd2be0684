#pragma once

#include "Stencil/StencilGraph.h"

namespace itk::fastfiltering
{
using Terms = std::vector<Term>;

/** A separate stage costs a store and a call, about as much as this many terms. */
constexpr Coordinate SumCost = 3;

/** Replaces runs of equal weights along `axis` by sums that all `lines` share. Long runs are built from short ones,
 * never by subtraction. */
void
ShareRuns(StencilGraph & graph, std::vector<Terms> & lines, unsigned axis);

/** Replaces symmetric or antisymmetric pairs of terms along `axis` by sums or differences that all `lines` share. The
 * offsets of a pair add up to `mirror`. */
void
ShareFolds(StencilGraph & graph, std::vector<Terms> & lines, unsigned axis, Coordinate mirror);
} // namespace itk::fastfiltering
