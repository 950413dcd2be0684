#pragma once

#include "Core/Memory.h"
#include "Core/View.h"
#include "Fourier/BandRows.h"
#include "Fourier/FourierTile.h"
#include "Fourier/Magnitudes.h"

#include <mutex>

namespace itk::fastfiltering
{
/** Sums of integers up to this come out of a transform in double with an error well below a half. */
constexpr double LargestExactTransform = 0x1p45;

/** The same for counts in float. It limits the taps, since NaNs are counted under them. */
constexpr double LargestFloatCount = 3e5;

/** A kernel's spectra for tiles of one size. Threads may share them. */
template <typename T>
class KernelSpectra
{
public:
  KernelSpectra(const Kernel & weights, const Index & size, bool areWhole, Workers & workers);

  /** The spectrum of the signs of the weights, or of their squares. It is made when it is first needed. */
  const Spectrum<T> &
  OfSigns(bool squared, Workers & workers);

  const Kernel &    kernel;
  const double      norm;
  const double      peak; // the greatest magnitude of a weight
  const Spectrum<T> ofWeights;

private:
  bool                                      m_AreWhole;
  std::mutex                                m_Mutex;
  std::array<std::optional<Spectrum<T>>, 2> m_OfSigns;
};

/** Convolves one tile at a time by overlap-save.
 *
 * A transform spreads a NaN, and the rounding errors of a huge value, over the whole tile. So a tile that holds those
 * is transformed again, a bounded number of times:
 *
 * - Without its large values. Where that changes a result by no more than the first transform's noise, the window held
 *   none of them, and the second result counts.
 * - As the indicator of its NaNs and infinities, which the other transforms take for zeros. That counts them under the
 *   kernel's non-zero taps. The signs of infinities take one more. */
template <typename T>
class TileConvolver
{
public:
  /** With `isExact`, the kernel and the source hold integers, and so will the results. */
  TileConvolver(KernelSpectra<T> & spectra, bool isExact);

  void
  Run(const Source & source, const View & tile, Coordinate component, Workers & workers);

private:
  using PartTask = typename FourierTile<T>::PartTask;
  using RowTask = std::function<void(const T * values, T * results, Coordinate width)>;

  /** The values of a tile below some magnitude, as they were loaded. */
  struct Band : BandSummary
  {
    double scale = 1; // a power of two, which keeps the transform from overflow and underflow
  };

  /** Reads the halo into the transform, and has `prepare` change each part of it. */
  void
  Load(Workers & workers, const PartTask & prepare);

  /** Adds a sample of the values to `magnitudes`, if that is not null. */
  Band
  LoadBand(double cutoff, Workers & workers, Magnitudes * magnitudes = nullptr, double scale = 1);

  /** Convolves what was loaded, and has `take` bring each row into the results. The last call writes those. */
  void
  Convolve(const Spectrum<T> & spectrum, bool isLast, Workers & workers, const RowTask & take);

  void
  ConvolveDigits(double largest, Workers & workers);

  void
  MarkNonFinite(Workers & workers);

  KernelSpectra<T> &    m_Spectra;
  bool                  m_IsExact;
  BandRows<T>           m_Rows = BandRowsFor<T>();
  FourierTile<T>        m_Transform;
  const Source *        m_Source = nullptr;
  View                  m_Target;
  Coordinate            m_Component = 0;
  T *                   m_Results = nullptr; // null while one transform is all that the tile needs
  Coordinate            m_ResultCount = 0;
  std::shared_ptr<void> m_ResultMemory;
};
} // namespace itk::fastfiltering
