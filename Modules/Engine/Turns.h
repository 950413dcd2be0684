#pragma once

#include "Engine/Operator.h"

namespace itk::fastfiltering
{
/** An operator of one source with scalar targets, and where those go. The components of all the outputs are numbered
 * through, from those of the first. */
struct Turn
{
  OperatorPointer          inner;
  std::vector<std::size_t> components;
};

/** Several operators one after another, each on the whole of the outputs, so that only one holds memory at a time. A
 * later one may update what an earlier one wrote. Here the source's mask is for the outputs, and not for the input:
 * they are 0 outside it, and the operators run only on the parts of tiles that it reaches. */
OperatorPointer
InTurn(std::vector<Turn> turns, std::size_t outputs = 1);
} // namespace itk::fastfiltering
