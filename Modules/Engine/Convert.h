#pragma once

#include "Core/Box.h"
#include "Core/Sample.h"

namespace itk::fastfiltering
{
/** Converts `count` samples, `stride` bytes apart, to T. If that is no work type, they must already be of type T. */
template <typename T>
using LoadFunction = void (*)(const std::byte * samples, Coordinate stride, Coordinate count, T * values);

/** Converts back. Integers are rounded to nearest, ties to even, and clamped; a NaN becomes 0. */
template <typename T>
using StoreFunction = void (*)(const T * values, Coordinate count, std::byte * samples, Coordinate stride);

template <typename T>
LoadFunction<T>
LoaderFor(SampleType type);

template <typename T>
StoreFunction<T>
StorerFor(SampleType type);
} // namespace itk::fastfiltering
