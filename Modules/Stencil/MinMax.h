#pragma once

#include "Core/Sample.h"
#include "Stencil/Sums.h"

namespace itk::fastfiltering
{
/** How a stage combines its terms. Sum multiplies each sample by its weight; Max and Min add the weight to it. */
enum class Algebra : std::uint8_t
{
  Sum,
  Max,
  Min,
  Or // Max for each bit of a byte by itself
};

/** Row functions that take the Max or Min instead of the sum. NaNs are ignored. For integers, weights must be 0. */
template <typename T>
SumFunctions<T>
MinMaxFor(Algebra algebra, bool weighted);
} // namespace itk::fastfiltering
