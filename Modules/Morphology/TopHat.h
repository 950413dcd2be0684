#pragma once

#include "Engine/Operator.h"

namespace itk::fastfiltering
{
/** The input less its opening, or its closing less the input. The difference is taken as each row is written, in the
 * type that `inner` works in. */
OperatorPointer
TopHat(OperatorPointer inner, Operation operation, SampleType type);
} // namespace itk::fastfiltering
