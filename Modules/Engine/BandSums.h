// Vector code. Highway compiles it once for each target, so include it after <hwy/highway.h>.
#if defined(FASTFILTERING_BAND_SUMS) == defined(HWY_TARGET_TOGGLE)
#  ifdef FASTFILTERING_BAND_SUMS
#    undef FASTFILTERING_BAND_SUMS
#  else
#    define FASTFILTERING_BAND_SUMS
#  endif

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

/** Vectors across a block of a band's rows, such that its sums stay in registers. */
constexpr std::size_t BandBlock = HWY_ARCH_X86 && HWY_TARGET > HWY_AVX3 ? 3 : 4;

/** A zero for each member of a pack. */
template <std::size_t, typename T>
HWY_INLINE auto
Zero()
{
  return hn::Zero(hn::ScalableTag<T>());
}

/** Adds one source row to the band's rows from `VFirst` to `VLast`. Row r takes it with `weight[VFirst - r]`. */
template <Coordinate VFirst, Coordinate VLast, typename T, std::size_t... I, typename... TSums>
HWY_INLINE void
FeedBand(const T * values, const T * weight, std::index_sequence<I...>, TSums &... sums)
{
  const hn::ScalableTag<T> d;
  constexpr std::size_t    width = sizeof...(I) / BandHeight;
  ((sums = static_cast<Coordinate>(I / width) < VFirst || static_cast<Coordinate>(I / width) > VLast
             ? sums
             : hn::MulAdd(hn::Set(d, weight[VFirst - static_cast<Coordinate>(I / width)]),
                          hn::LoadU(d, values + I % width * hn::Lanes(d)),
                          sums)),
   ...);
  HWY_FENCE; // Otherwise the compiler keeps weights in registers for the next row, and spills sums to make room.
}

/** Adds weights[j] * rows[r + j] to each row r of a block of a band, and loads each source row only once. */
template <typename T, typename TBlock, typename... TSums>
HWY_INLINE void
SlideTaps(const T * const * rows, Coordinate column, const T * weights, Coordinate taps, TBlock block, TSums &... sums)
{
  static_assert(BandHeight == 4, "The ramps below are written out for four rows");
  FeedBand<0, 0>(rows[0] + column, weights, block, sums...);
  FeedBand<0, 1>(rows[1] + column, weights + 1, block, sums...);
  FeedBand<0, 2>(rows[2] + column, weights + 2, block, sums...);
  for (Coordinate i = 3; i < taps; ++i)
  {
    FeedBand<0, 3>(rows[i] + column, weights + i, block, sums...);
  }
  FeedBand<1, 3>(rows[taps] + column, weights + taps - 1, block, sums...);
  FeedBand<2, 3>(rows[taps + 1] + column, weights + taps - 1, block, sums...);
  FeedBand<3, 3>(rows[taps + 2] + column, weights + taps - 1, block, sums...);
}

/** Cuts a row of at least one vector into blocks of nearly equal width: a narrow one could not hide the latency of its
 * additions. Calls `visit(column, vectors)` for each. The last ends with the row, and may overlap the one before. */
template <typename T, typename TVisitor>
HWY_INLINE void
ForEachBlock(Coordinate width, Coordinate widest, const TVisitor & visit)
{
  const auto lanes = static_cast<Coordinate>(hn::Lanes(hn::ScalableTag<T>()));
  for (Coordinate done = 0; done < width;)
  {
    const Coordinate left = (width - done + lanes - 1) / lanes;
    const bool       halve = left > widest || left * lanes > width;
    const Coordinate vectors = std::min(halve ? (left + 1) / 2 : left, widest);
    visit(std::min(done, width - vectors * lanes), vectors);
    done += vectors * lanes;
  }
}
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
