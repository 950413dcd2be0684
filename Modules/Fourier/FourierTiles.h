#pragma once

#include "Core/Kernel.h"
#include "Core/Memory.h"
#include "Core/View.h"
#include "Engine/Workers.h"
#include "Fourier/Fourier.h"
#include "Fourier/Spectra.h"

#include <mutex>

namespace itk::fastfiltering
{
/** A tile with its halo, as a stack of planes that are transformed one by one.
 *
 * Across the planes, each frequency is summed directly. Vectors do that faster than an FFT would, and the transforms
 * then lose nothing to a halo along that axis. A transform of all axes is a stack of one plane. */
struct FourierShape
{
  Index    size;
  unsigned rank; // the axes of a plane. Of the others, only the first may be longer than 1.

  [[nodiscard]] Index
  Plane() const
  {
    Index plane = Filled(1);
    std::copy_n(size.begin(), rank, plane.begin());
    return plane;
  }

  /** The number of planes in a box of size `other`. */
  [[nodiscard]] Coordinate
  Planes(const Index & other) const
  {
    return rank < MaximumDimension ? other[rank] : 1;
  }
};

/** What the threads of one convolution by overlap-save share. */
struct FourierJob
{
  const Kernel &         kernel;
  const FourierBackEnd & back;
  const Source &         source;
  const View &           target;
  Workers &              workers;
  FourierShape           shape;
  double                 spikeRatio; // of a spike to the typical magnitude; a power of two
  bool                   exact;      // whether the results are integers
};

/** The kernel's spectrum, made when the first thread needs it. */
template <typename T>
struct Spectrum
{
  std::mutex mutex; // Not a once_flag: on some platforms that hangs after an exception, such as an abort.
  bool       isMade = false;
  Scratch<T> values{ 0 };
};

/** Convolves two tiles at a time, as the real and the imaginary part of one transform. */
template <typename T>
class FourierTiles
{
public:
  FourierTiles(const FourierJob & job, Spectrum<T> & spectrum);

  /** Reads one or two tiles. Returns how many of their finite samples are too large for the transform. */
  Coordinate
  Load(const std::vector<Box> & tiles, Coordinate component);

  /** Writes the results for what was loaded. */
  void
  Convolve();

private:
  void
  MakeSpectrum();

  /** Transforms the first planes of `stack` forwards, in place. */
  void
  Transform(T * stack, Coordinate planes);

  void
  Store(const Box & tile, const T * results, double scale);

  FourierJob                   m_Job;
  Spectrum<T> &                m_Spectrum;
  FourierTransform<T>          m_Transform;
  CorrelateFunction<T>         m_Correlate = CorrelatorFor<T>();
  std::vector<std::complex<T>> m_Plane; // as the back end takes it
  Coordinate                   m_Pitch; // from a plane's real parts to its imaginary ones
  Index                        m_Strides;
  Scratch<T>                   m_Stack;
  Coordinate                   m_Planes = 0; // that are loaded
  double                       m_Norm;
  std::vector<Box>             m_Tiles;
  Coordinate                   m_Component = 0;
  double                       m_Threshold = 0;
  bool                         m_HasOutliers = false;
};
} // namespace itk::fastfiltering
