#pragma once

#include "Core/Box.h"

namespace itk::fastfiltering
{
/** How overlap-save cuts a region. */
struct FourierTiling
{
  Index  transformSize;
  Index  tileSize;
  double cycles; // for the region and the kernel's spectrum
};

/** The tiling that is predicted to be the fastest. It does not depend on the threads, since it decides the bits. */
FourierTiling
ChooseFourierTiling(const Index & regionSize, const Index & kernelSize, Coordinate sampleBytes, Coordinate lanes);
} // namespace itk::fastfiltering
