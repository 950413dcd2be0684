#pragma once

#include "Core/Memory.h"

namespace itk::fastfiltering
{
/** What a convolution by FFT may hold. */
struct FourierMemory
{
  double   bytes = RingBudget;  // for a tile and the spectra
  unsigned keptSpectra = 1;     // the operators, this one included, that keep a spectrum between runs; with 0, none may
  double   samplesPerTap = 100; // A large kernel may exceed the bytes, or its halo would be nearly all of the work.
};

/** How overlap-save cuts a region. */
struct FourierTiling
{
  Index  transformSize;
  Index  tileSize;
  double cycles; // for the region and the kernel's spectrum
};

/** The tiling that is predicted to be the fastest. It does not depend on the threads, since it decides the bits. */
FourierTiling
ChooseFourierTiling(const Index &         regionSize,
                    const Index &         kernelSize,
                    Coordinate            sampleBytes,
                    Coordinate            lanes,
                    const FourierMemory & memory = {});
} // namespace itk::fastfiltering
