// Vector code. Highway compiles it once for each target, so include it after <hwy/highway.h>.
#if defined(FASTFILTERING_SCALING) == defined(HWY_TARGET_TOGGLE)
#  ifdef FASTFILTERING_SCALING
#    undef FASTFILTERING_SCALING
#  else
#    define FASTFILTERING_SCALING
#  endif

#  include "Engine/MapRows.h"

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
/** A power of two near the greatest magnitude among a pixel's inputs. Divided by it, which is exact, they can be
 * squared without overflow or underflow. */
template <typename T, bool VWhole>
HWY_INLINE auto
UnitOf(const Pixels<T, VWhole> & pixels, std::size_t count)
{
  auto greatest = pixels.All(std::numeric_limits<T>::min());
  for (std::size_t i = 0; i < count; ++i)
  {
    greatest = hn::Max(greatest, hn::Abs(pixels[i]));
  }
  const auto exponentBits = hn::Inf(pixels.d);
  return hn::And(hn::Min(greatest, pixels.All(1 / std::numeric_limits<T>::min())), exponentBits);
}

/** One over a power of two, by negating its exponent. */
template <typename TVector>
HWY_INLINE TVector
InverseOf(TVector unit)
{
  const hn::DFromV<TVector>               d;
  const hn::RebindToUnsigned<decltype(d)> bits;
  const auto                              one = hn::BitCast(bits, hn::Set(d, 1));
  return hn::BitCast(d, hn::Sub(hn::Add(one, one), hn::BitCast(bits, unit)));
}
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
