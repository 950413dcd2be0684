#include "Fourier/TileConvolver.h"
#include "Engine/Rows.h"

#include <atomic>
#include <map>

namespace itk::fastfiltering
{
namespace
{
double
Sign(double value)
{
  return value == 0 ? 0 : std::copysign(1, value);
}

/** Rows of whole vectors. */
template <typename T>
Index
PaddedSize(Index size)
{
  size[0] = RoundUp(size[0], Lanes(sizeof(T)));
  return size;
}
} // namespace

template <typename T>
KernelSpectra<T>::KernelSpectra(const Kernel & weights, const Index & size, bool areWhole, Workers & workers)
  : kernel(weights)
  , norm(std::max(kernel.Norm(), std::numeric_limits<double>::min()))
  , peak(std::abs(*std::max_element(kernel.weights.begin(), kernel.weights.end(), IsSmallerInMagnitude)))
  , ofWeights(kernel, norm, size, areWhole, workers)
  , m_AreWhole(areWhole)
{}

template <typename T>
const Spectrum<T> &
KernelSpectra<T>::OfSigns(bool squared, Workers & workers)
{
  const std::scoped_lock       lock(m_Mutex);
  std::optional<Spectrum<T>> & spectrum = m_OfSigns.at(squared ? 1 : 0);
  if (!spectrum)
  {
    Kernel signs = kernel;
    for (double & weight : signs.weights)
    {
      weight = Sign(squared ? std::abs(weight) : weight);
    }
    spectrum.emplace(signs, 1, ofWeights.plan.size, m_AreWhole, workers);
  }
  return *spectrum;
}

template <typename T>
TileConvolver<T>::TileConvolver(KernelSpectra<T> & spectra, bool isExact)
  : m_Spectra(spectra)
  , m_IsExact(isExact)
  , m_Transform(spectra.ofWeights.plan)
{}

template <typename T>
void
TileConvolver<T>::Run(const Source & source, const View & tile, Coordinate component, Workers & workers)
{
  m_Source = &source;
  m_Target = tile;
  m_Component = component;
  Magnitudes                magnitudes;
  Band                      band = LoadBand(HUGE_VAL, workers, &magnitudes);
  const bool                isFinite = !band.hasOthers;
  const bool                needsDigits = m_IsExact && band.largest * m_Spectra.norm > LargestExactTransform;
  const std::vector<double> cutoffs =
    m_IsExact || source.isCapped ? std::vector<double>() : magnitudes.Cutoffs(band.largest);
  m_Results = nullptr;

  if (!isFinite || needsDigits || !cutoffs.empty())
  {
    if (const Coordinate count = Volume(PaddedSize<T>(tile.box.size)); count > m_ResultCount)
    {
      m_ResultMemory = AllocateBytes(static_cast<double>(count) * sizeof(T));
      m_ResultCount = count;
    }
    m_Results = static_cast<T *>(m_ResultMemory.get());
  }
  PartOfJob unreported(workers, 0);
  if (needsDigits)
  {
    ConvolveDigits(band.largest, unreported);
    return;
  }

  // A mean of the greatest finite value, which is a common fill, must not round up to infinity.
  constexpr double greatest = std::numeric_limits<T>::max();
  BandFinish<T>    how;
  how.norm = static_cast<T>(m_Spectra.norm);
  how.rounds = m_IsExact;
  how.limit = static_cast<T>(m_Spectra.norm < 1.00001 ? greatest : HUGE_VAL);
  const bool clearsNoise = !m_IsExact && !source.keepsFaintResults && magnitudes.HasManyZeros();
  for (std::size_t number = 0; number <= cutoffs.size(); ++number)
  {
    const bool isLowest = number == cutoffs.size();
    band = number == 0 ? band : LoadBand(cutoffs[number - 1], unreported);
    const double noise = TransformNoise<T> * std::min(band.largest, band.sum * (m_Spectra.peak / m_Spectra.norm));
    how.unscale = static_cast<T>(1 / band.scale);
    // The noise of an upper band is cleared too, as it could overflow when it is multiplied by the norm.
    const double cleared = isLowest ? static_cast<double>(clearsNoise) : 0.5;
    how.zeroBelow = static_cast<T>(cleared * noise * band.scale);
    Convolve(m_Spectra.ofWeights,
             isLowest && isFinite,
             number == 0 ? workers : unreported,
             [&](const T * values, T * results, Coordinate width) { m_Rows.finish(values, results, width, how); });
    how.replacesWithin = static_cast<T>(std::min(noise * m_Spectra.norm, greatest));
  }
  if (!isFinite)
  {
    MarkNonFinite(unreported);
  }
}

template <typename T>
void
TileConvolver<T>::Load(Workers & workers, const PartTask & prepare)
{
  const Box halo = Dilate(m_Target.box, m_Spectra.kernel.window);
  m_Transform.Load(halo.size, workers, [&](const Box & part) {
    ReadBox(
      *m_Source, m_Component, { halo.start + part.start, part.size }, m_Transform.At(part.start), m_Transform.strides);
    prepare(part);
  });
}

template <typename T>
auto
TileConvolver<T>::LoadBand(double cutoff, Workers & workers, Magnitudes * magnitudes, double scale) -> Band
{
  const Index      size = Dilate(m_Target.box, m_Spectra.kernel.window).size;
  const Coordinate every = Volume(size) / Magnitudes::Wanted | 1;

  std::mutex                   mutex;
  std::map<Index, BandSummary> summaries; // of the parts, in an order that the threads do not change
  Load(workers, [&](const Box & part) {
    BandSummary    summary;
    std::vector<T> sample;
    const Index    dense = DenseStrides(size);
    ForEachPosition(part, 2, [&](const Index & position) {
      T * const        rows = m_Transform.At(position);
      const Coordinate count = part.size[1];
      // The stride drifts, so that it cannot keep to a few columns.
      Coordinate x = Dot(position, dense) % every;
      for (Coordinate y = 0; y < count && magnitudes != nullptr; ++y, x -= size[0])
      {
        for (; x < size[0]; x += every + static_cast<Coordinate>(sample.size() % 3))
        {
          sample.push_back(rows[y * m_Transform.strides[1] + x]);
        }
      }
      summary.Add(
        m_Rows.select(rows, size[0], count, m_Transform.strides[1], static_cast<T>(cutoff), static_cast<T>(scale)));
    });
    const std::scoped_lock lock(mutex);
    summaries[part.start] = summary;
    std::for_each(sample.begin(), sample.end(), [&](T value) { magnitudes->Add(value); });
  });

  Band band{ {}, scale };
  std::for_each(summaries.begin(), summaries.end(), [&](const auto & entry) { band.Add(entry.second); });
  using Limits = std::numeric_limits<T>;
  const int exponent = band.largest > 0 ? std::ilogb(band.largest) : 0;
  const int shift = std::clamp(exponent, Limits::min_exponent + 60, Limits::max_exponent - 40) - exponent;
  PartOfJob unreported(workers, 0);
  return shift == 0 || scale != 1 ? band : LoadBand(cutoff, unreported, nullptr, std::ldexp(1.0, shift));
}

template <typename T>
void
TileConvolver<T>::Convolve(const Spectrum<T> & spectrum, bool isLast, Workers & workers, const RowTask & take)
{
  const Box   valid{ m_Spectra.kernel.window.size - Filled(1), m_Target.box.size };
  const Index resultStrides = DenseStrides(PaddedSize<T>(m_Target.box.size));
  m_Transform.Filter(spectrum, workers);
  m_Transform.Unload(valid, workers, [&](const Box & part) {
    const RowWriter<T> writer(m_Target, m_Component);
    Scratch<T>         row(valid.size[0]);
    T * const          alone = row.Data();
    ForEachPosition(part, 2, [&](const Index & position) {
      const T * values = m_Transform.At(position);
      T *       results = m_Results ? m_Results + Dot(position - valid.start, resultStrides) : alone;
      Index     pixel = m_Target.box.start + position - valid.start;
      for (Coordinate y = 0; y < part.size[1]; ++y, ++pixel[1])
      {
        take(values, results, valid.size[0]);
        isLast ? writer.Write(pixel, valid.size[0], results) : void();
        values += m_Transform.strides[1];
        results += m_Results ? resultStrides[1] : 0;
      }
    });
  });
}

template <typename T>
void
TileConvolver<T>::ConvolveDigits(double largest, Workers & workers)
{
  const double base = std::exp2(std::ilogb(LargestExactTransform / m_Spectra.norm));
  std::fill_n(m_Results, m_ResultCount, T{});
  for (int digit = 0; std::pow(base, digit) <= largest; ++digit)
  {
    const double place = std::pow(base, digit);
    Load(workers, [&](const Box & part) {
      ForEachPosition(part, 1, [&](const Index & position) {
        T * const row = m_Transform.At(position);
        std::transform(row, row + part.size[0], row, [&](T value) {
          return static_cast<T>(std::trunc(value / place) - base * std::trunc(value / place / base));
        });
      });
    });
    Convolve(
      m_Spectra.ofWeights, place * base > largest, workers, [&](const T * values, T * results, Coordinate width) {
        std::transform(values, values + width, results, results, [&](T value, T sum) {
          return static_cast<T>(sum + place * std::nearbyint(value * m_Spectra.norm));
        });
      });
  }
}

template <typename T>
void
TileConvolver<T>::MarkNonFinite(Workers & workers)
{
  std::atomic<bool> hasInfinity{ false };
  Load(workers, [&](const Box & part) {
    ForEachPosition(part, 1, [&](const Index & position) {
      if (m_Rows.indicate(m_Transform.At(position), part.size[0]))
      {
        hasInfinity.store(true, std::memory_order_relaxed);
      }
    });
  });
  std::vector<T> counts(hasInfinity ? m_ResultCount : 0);
  Convolve(
    m_Spectra.OfSigns(true, workers), !hasInfinity, workers, [&](const T * values, T * results, Coordinate width) {
      m_Rows.spoil(values, results, width);
      if (!counts.empty())
      {
        std::copy_n(values, width, counts.begin() + (results - m_Results));
      }
    });
  if (!hasInfinity)
  {
    return;
  }

  // A sum is infinite, and not NaN, if all of its terms that are not finite are infinities of one sign.
  Load(workers, [&](const Box & part) {
    ForEachPosition(part, 1, [&](const Index & position) {
      T * const row = m_Transform.At(position);
      std::transform(
        row, row + part.size[0], row, [](T value) { return std::isinf(value) ? std::copysign(T{ 1 }, value) : 0; });
    });
  });
  Convolve(m_Spectra.OfSigns(false, workers), true, workers, [&](const T * signs, T * results, Coordinate width) {
    const T * const count = counts.data() + (results - m_Results);
    for (Coordinate x = 0; x < width; ++x)
    {
      const bool isInfinite = std::min(count[x], std::abs(signs[x]) + 1 - count[x]) > T{ 0.5 };
      results[x] = isInfinite ? std::copysign(std::numeric_limits<T>::infinity(), signs[x]) : results[x];
    }
  });
}

template class KernelSpectra<float>;
template class KernelSpectra<double>;
template class TileConvolver<float>;
template class TileConvolver<double>;
} // namespace itk::fastfiltering
