#pragma once

#include "Engine/Map.h"

/** ITK's integer arithmetic, where the engine would round and clamp. */
namespace itk::fastfiltering
{
/** An integer over `divisor`, rounded towards zero. */
PixelFunction
TruncatedQuotient(double divisor);

/** The first input less the second, which is not the greater. In a signed integer type it wraps round. */
PixelFunction
WrappedDifference(SampleType type);
} // namespace itk::fastfiltering
