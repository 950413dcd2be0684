#pragma once

#include "Convolution/Fourier.h"
#include "Convolution/Outliers.h"

#include <mutex>

namespace itk::fastfiltering
{
/** What the threads of one convolution by overlap-save share. */
struct FourierJob
{
  const Kernel &         kernel;
  const FourierBackEnd & back;
  const Source &         source;
  const View &           target;
  Workers &              workers;
  Index                  size;       // of a transform
  double                 spikeRatio; // to the typical magnitude: a power of two
  bool                   exact;      // whether the results are integers
};

/** The kernel's spectrum, made when the first thread needs it. */
template <typename T>
struct Spectrum
{
  std::once_flag               made;
  std::vector<std::complex<T>> values;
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

  void
  Store(const Box & tile, const T * results, double scale);

  FourierJob                   m_Job;
  Spectrum<T> &                m_Spectrum;
  FourierTransform<T>          m_Transform;
  std::vector<std::complex<T>> m_Samples;
  double                       m_Norm;
  std::vector<Box>             m_Tiles;
  Coordinate                   m_Component = 0;
  double                       m_Threshold = 0;
  bool                         m_HasOutliers = false;
};
} // namespace itk::fastfiltering
