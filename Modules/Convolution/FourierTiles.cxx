#include "Convolution/FourierTiles.h"
#include "Engine/Rows.h"

#include <algorithm>
#include <cmath>

namespace itk::fastfiltering
{
template <typename T>
FourierTiles<T>::FourierTiles(const FourierJob & job, Spectrum<T> & spectrum)
  : m_Job(job)
  , m_Spectrum(spectrum)
  , m_Transform(MakeTransform<T>(job.back, job.size))
  , m_Samples(Volume(job.size))
  , m_Norm(std::max(job.kernel.Norm(), std::numeric_limits<double>::min()))
{
  std::call_once(spectrum.made, [this] { MakeSpectrum(); });
}

template <typename T>
void
FourierTiles<T>::MakeSpectrum()
{
  const Index strides = DenseStrides(m_Job.size);
  const auto  volume = static_cast<double>(m_Samples.size());
  m_Job.kernel.ForEachTap([&](const Index & offset, double weight) {
    m_Samples[Dot(offset - m_Job.kernel.window.start, strides)] = static_cast<T>(weight / m_Norm / volume);
  });
  const std::complex<T> * spectrum = m_Transform(m_Samples.data());
  m_Spectrum.values.assign(spectrum, spectrum + m_Samples.size());
}

template <typename T>
Coordinate
FourierTiles<T>::Load(const std::vector<Box> & tiles, Coordinate component)
{
  m_Tiles = tiles;
  m_Component = component;
  std::fill(m_Samples.begin(), m_Samples.end(), std::complex<T>{});

  // Integers must come out within a half. Other sums must not overflow.
  const double limit = m_Job.exact ? 0x1p45 / std::max(m_Norm, 1.0)
                                   : std::numeric_limits<T>::max() / (4.0 * static_cast<double>(m_Samples.size()));
  m_Threshold = std::exp2(std::ilogb(limit));

  const Index             strides = DenseStrides(m_Job.size);
  std::vector<T>          row(m_Job.size[0]);
  std::vector<Magnitudes> magnitudes(tiles.size());
  for (std::size_t part = 0; part < tiles.size(); ++part)
  {
    const Box          halo = Dilate(tiles[part], m_Job.kernel.window);
    const RowReader<T> reader(m_Job.source, component, halo);
    ForEachPosition(halo, 1, [&](const Index & position) {
      reader.Read(position, row.data());
      magnitudes[part].Add(row.data(), halo.size[0]);
      T * samples = reinterpret_cast<T *>(m_Samples.data() + Dot(position - halo.start, strides)) + part;
      for (Coordinate x = 0; x < halo.size[0]; ++x)
      {
        samples[2 * x] = row[x];
      }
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
  T * const         samples = reinterpret_cast<T *>(m_Samples.data());
  const std::size_t count = 2 * m_Samples.size();
  if (m_HasOutliers)
  {
    std::replace_if(samples, samples + count, [this](T value) { return !(std::abs(value) < m_Threshold); }, T{});
  }

  // The correlation's spectrum is X conj(W). Transforming its conjugate forwards gives the conjugate of the result.
  m_Job.workers.Advance(0);
  const T * x = reinterpret_cast<const T *>(m_Transform(m_Samples.data()));
  const T * w = reinterpret_cast<const T *>(m_Spectrum.values.data());
  for (std::size_t i = 0; i < count; i += 2)
  {
    const T real = x[i] * w[i] + x[i + 1] * w[i + 1];
    const T imaginary = x[i] * w[i + 1] - x[i + 1] * w[i];
    samples[i] = real;
    samples[i + 1] = imaginary;
  }
  m_Job.workers.Advance(0);
  const T * results = reinterpret_cast<const T *>(m_Transform(m_Samples.data()));
  for (std::size_t part = 0; part < m_Tiles.size(); ++part)
  {
    Store(m_Tiles[part], results + part, part == 0 ? m_Norm : -m_Norm);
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

  constexpr double        rounder = 0x1.8p52; // Adding this leaves no bit below the units.
  const double            shift = m_Job.exact ? rounder : 0;
  const Index             strides = DenseStrides(m_Job.size, 2);
  const RowWriter<double> writer(m_Job.target, m_Component);
  std::vector<double>     row(tile.size[0]);
  auto                    outlier = outliers.begin();
  ForEachPosition(tile, 1, [&](const Index & position) {
    const T * values = results + Dot(position - tile.start, strides);
    for (std::size_t x = 0; x < row.size(); ++x)
    {
      row[x] = values[2 * x] * scale + shift - shift;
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
