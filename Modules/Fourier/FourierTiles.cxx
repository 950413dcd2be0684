#include "Fourier/FourierTiles.h"
#include "Engine/Rows.h"
#include "Fourier/Outliers.h"

#include <algorithm>
#include <cmath>

namespace itk::fastfiltering
{
template <typename T>
FourierTiles<T>::FourierTiles(const FourierJob & job, Spectrum<T> & spectrum)
  : m_Job(job)
  , m_Spectrum(spectrum)
  , m_Transform(MakeTransform<T>(job.back, job.shape.Plane()))
  , m_Plane(Volume(job.shape.Plane()))
  , m_Pitch(RoundUpToOdd(Volume(job.shape.Plane()), std::max(VectorBytes(), CacheLineBytes) / sizeof(T)))
  , m_Strides(DenseStrides(job.shape.size))
  , m_Stack(2 * m_Pitch * job.shape.Planes(job.shape.size))
  , m_Norm(std::max(job.kernel.Norm(), std::numeric_limits<double>::min()))
{
  std::fill(m_Strides.begin() + job.shape.rank, m_Strides.end(), 2 * m_Pitch);
  const std::scoped_lock lock(spectrum.mutex);
  if (!spectrum.isMade)
  {
    MakeSpectrum();
    spectrum.isMade = true;
  }
}

template <typename T>
void
FourierTiles<T>::MakeSpectrum()
{
  const Box &      window = m_Job.kernel.window;
  const Coordinate planes = m_Job.shape.Planes(window.size);
  const auto       volume = static_cast<double>(m_Plane.size());
  T * const        stack = m_Spectrum.values.Hold(2 * m_Pitch * planes);
  m_Job.kernel.ForEachTap([&](const Index & offset, double weight) {
    stack[Dot(offset - window.start, m_Strides)] = static_cast<T>(weight / m_Norm / volume);
  });
  Transform(stack, planes);
}

template <typename T>
void
FourierTiles<T>::Transform(T * stack, Coordinate planes)
{
  for (T * real = stack; planes > 0; --planes, real += 2 * m_Pitch)
  {
    T * const imaginary = real + m_Pitch;
    std::transform(
      real, real + m_Plane.size(), imaginary, m_Plane.begin(), [](T a, T b) { return std::complex(a, b); });
    const std::complex<T> * const spectrum = m_Transform(m_Plane.data());
    for (std::size_t i = 0; i < m_Plane.size(); ++i)
    {
      real[i] = spectrum[i].real();
      imaginary[i] = spectrum[i].imag();
    }
    m_Job.workers.Advance(0);
  }
}

template <typename T>
Coordinate
FourierTiles<T>::Load(const std::vector<Box> & tiles, Coordinate component)
{
  m_Tiles = tiles;
  m_Component = component;
  const Box & window = m_Job.kernel.window;
  m_Planes = std::max(m_Job.shape.Planes(Dilate(tiles.front(), window).size),
                      m_Job.shape.Planes(Dilate(tiles.back(), window).size));
  T * const stack = m_Stack.Data();
  std::fill_n(stack, 2 * m_Pitch * m_Planes, T{});

  // Integer results need an error below 0.5 to round correctly. Other sums need only avoid overflow.
  const double limit = m_Job.exact ? 0x1p45 / std::max(m_Norm, 1.0)
                                   : std::numeric_limits<T>::max() / (4 * Samples({ {}, m_Job.shape.size }));
  m_Threshold = std::exp2(std::ilogb(limit));

  std::vector<Magnitudes> magnitudes(tiles.size());
  for (std::size_t part = 0; part < tiles.size(); ++part)
  {
    const Box          halo = Dilate(tiles[part], window);
    const RowReader<T> reader(m_Job.source, component, halo);
    ForEachPosition(halo, 1, [&](const Index & position) {
      T * const row = stack + part * m_Pitch + Dot(position - halo.start, m_Strides);
      reader.Read(position, row);
      magnitudes[part].Add(row, halo.size[0]);
    });
    if (!m_Job.exact)
    {
      m_Threshold = std::min(m_Threshold, m_Job.spikeRatio * magnitudes[part].Typical());
    }
  }

  Coordinate spikes = 0;
  Coordinate nonFinite = 0;
  for (const Magnitudes & part : magnitudes)
  {
    spikes += part.CountFrom(m_Threshold);
    nonFinite += part.CountNonFinite();
  }
  m_HasOutliers = spikes + nonFinite > 0;
  return spikes;
}

template <typename T>
void
FourierTiles<T>::Convolve()
{
  T * const stack = m_Stack.Data();
  if (m_HasOutliers)
  {
    std::replace_if(
      stack, stack + 2 * m_Pitch * m_Planes, [this](T value) { return !(std::abs(value) < m_Threshold); }, T{});
  }
  Transform(stack, m_Planes);

  // Work on few enough frequencies at a time that the planes in use stay in the L1 cache.
  const Coordinate taps = m_Job.shape.Planes(m_Job.kernel.window.size);
  const Coordinate results = m_Planes - taps + 1;
  const Coordinate piece = RoundUp(CacheBytes(1) / (8 * taps * static_cast<Coordinate>(sizeof(T))) + 1,
                                   std::max(VectorBytes(), CacheLineBytes) / sizeof(T));
  for (Coordinate first = 0; first < m_Pitch; first += piece)
  {
    m_Correlate({ stack, m_Spectrum.values.Data(), m_Pitch, taps, results, first, std::min(first + piece, m_Pitch) });
    m_Job.workers.Advance(0);
  }

  // Transforming the conjugate of a spectrum forwards gives the conjugate of its inverse.
  Transform(stack, results);
  for (std::size_t part = 0; part < m_Tiles.size(); ++part)
  {
    Store(m_Tiles[part], stack + part * m_Pitch, part == 0 ? m_Norm : -m_Norm);
  }
}

template <typename T>
void
FourierTiles<T>::Store(const Box & tile, const T * results, double scale)
{
  std::vector<double> outliers;
  if (m_HasOutliers)
  {
    outliers.resize(Volume(tile.size));
    ScatterOutliers(m_Job.kernel, m_Job.source, m_Component, tile, m_Threshold, outliers, m_Job.workers);
  }

  constexpr double        rounder = 0x1.8p52; // Adding and subtracting this rounds to an integer.
  const double            shift = m_Job.exact ? rounder : 0;
  const RowWriter<double> writer(m_Job.target, m_Component);
  std::vector<double>     row(tile.size[0]);
  auto                    outlier = outliers.begin();
  ForEachPosition(tile, 1, [&](const Index & position) {
    const T * values = results + Dot(position - tile.start, m_Strides);
    for (std::size_t x = 0; x < row.size(); ++x)
    {
      row[x] = values[x] * scale + shift - shift;
    }
    if (m_HasOutliers)
    {
      std::transform(row.begin(), row.end(), outlier, row.begin(), std::plus<>());
      outlier += tile.size[0];
    }
    writer.Write(position, tile.size[0], row.data());
  });
}

template class FourierTiles<float>;
template class FourierTiles<double>;
} // namespace itk::fastfiltering
