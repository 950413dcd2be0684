#pragma once

#include "Core/Sample.h"
#include "Stencil/Sums.h"

namespace itk::fastfiltering
{
/** What a stage makes of its terms. The weights of an extreme are added to its terms, where those of a sum multiply. */
enum class Algebra : std::uint8_t
{
  Sum,
  Max,
  Min
};

/** Max or Min, in place of the sums. A NaN counts for nothing. Only real types take weights other than 0. */
template <typename T>
SumFunctions<T>
MinMaxFor(Algebra algebra, bool weighted);
} // namespace itk::fastfiltering
