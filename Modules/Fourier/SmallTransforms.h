// The DFTs of 2, 3, 4, 5, 7 and 8 points, one in each lane. Highway compiles them once for each target, so include
// this after <hwy/highway.h>.
#if defined(FASTFILTERING_SMALL_TRANSFORMS) == defined(HWY_TARGET_TOGGLE)
#  ifdef FASTFILTERING_SMALL_TRANSFORMS
#    undef FASTFILTERING_SMALL_TRANSFORMS
#  else
#    define FASTFILTERING_SMALL_TRANSFORMS
#  endif

#  include <array>

#  if HWY_COMPILER_MSVC
#    define FASTFILTERING_INLINED
#  else
#    define FASTFILTERING_INLINED __attribute__((always_inline))
#  endif

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

template <typename D>
struct Complex
{
  HWY_INLINE Complex
  operator+(const Complex & b) const
  {
    return { hn::Add(real, b.real), hn::Add(imaginary, b.imaginary) };
  }

  HWY_INLINE Complex
  operator-(const Complex & b) const
  {
    return { hn::Sub(real, b.real), hn::Sub(imaginary, b.imaginary) };
  }

  HWY_INLINE Complex
  operator*(const Complex & b) const
  {
    return { hn::NegMulAdd(imaginary, b.imaginary, hn::Mul(real, b.real)),
             hn::MulAdd(real, b.imaginary, hn::Mul(imaginary, b.real)) };
  }

  /** This + i b */
  [[nodiscard]] HWY_INLINE Complex
  PlusI(const Complex & b) const
  {
    return { hn::Sub(real, b.imaginary), hn::Add(imaginary, b.real) };
  }

  /** This - i b */
  [[nodiscard]] HWY_INLINE Complex
  MinusI(const Complex & b) const
  {
    return { hn::Add(real, b.imaginary), hn::Sub(imaginary, b.real) };
  }

  [[nodiscard]] HWY_INLINE Complex
  Times(double factor) const
  {
    const auto scale = hn::Set(D(), static_cast<hn::TFromD<D>>(factor));
    return { hn::Mul(real, scale), hn::Mul(imaginary, scale) };
  }

  /** This + factor b */
  [[nodiscard]] HWY_INLINE Complex
  Plus(double factor, const Complex & b) const
  {
    const auto scale = hn::Set(D(), static_cast<hn::TFromD<D>>(factor));
    return { hn::MulAdd(b.real, scale, real), hn::MulAdd(b.imaginary, scale, imaginary) };
  }

  hn::Vec<D> real;
  hn::Vec<D> imaginary;
};

template <typename C>
HWY_INLINE std::array<C, 2>
Dft(const std::array<C, 2> & x)
{
  return { x[0] + x[1], x[0] - x[1] };
}

template <typename C>
HWY_INLINE std::array<C, 4>
Dft(const std::array<C, 4> & x)
{
  const auto even = Dft(std::array{ x[0], x[2] });
  const auto odd = Dft(std::array{ x[1], x[3] });
  return { even[0] + odd[0], even[1].MinusI(odd[1]), even[0] - odd[0], even[1].PlusI(odd[1]) };
}

template <typename C>
HWY_INLINE std::array<C, 8>
Dft(const std::array<C, 8> & x)
{
  constexpr double root = 0.70710678118654752440; // of a half
  const auto       odd = Dft(std::array{ x[1], x[3], x[5], x[7] });
  const auto       even = Dft(std::array{ x[0], x[2], x[4], x[6] });
  const C          first = odd[1].MinusI(odd[1]);
  const C          third = odd[3].PlusI(odd[3]);
  return { even[0] + odd[0], even[1].Plus(root, first),  even[2].MinusI(odd[2]), even[3].Plus(-root, third),
           even[0] - odd[0], even[1].Plus(-root, first), even[2].PlusI(odd[2]),  even[3].Plus(root, third) };
}

// For an odd length n, the sum of x[j] and x[n - j] takes the cosines of 2 pi j k / n, and their difference the sines.

template <typename C>
HWY_INLINE std::array<C, 3>
Dft(const std::array<C, 3> & x)
{
  const C sum = x[1] + x[2];
  const C cosines = x[0].Plus(-0.5, sum);
  const C sines = (x[1] - x[2]).Times(0.86602540378443864676);
  return { x[0] + sum, cosines.MinusI(sines), cosines.PlusI(sines) };
}

template <typename C>
HWY_INLINE std::array<C, 5>
Dft(const std::array<C, 5> & x)
{
  constexpr double c1 = 0.30901699437494742410;
  constexpr double c2 = -0.80901699437494742410;
  constexpr double s1 = 0.95105651629515357212;
  constexpr double s2 = 0.58778525229247312917;
  const std::array sums{ x[1] + x[4], x[2] + x[3] };
  const std::array differences{ x[1] - x[4], x[2] - x[3] };
  const std::array cosines{ x[0].Plus(c1, sums[0]).Plus(c2, sums[1]), x[0].Plus(c2, sums[0]).Plus(c1, sums[1]) };
  const std::array sines{ differences[0].Times(s1).Plus(s2, differences[1]),
                          differences[0].Times(s2).Plus(-s1, differences[1]) };
  return { x[0] + sums[0] + sums[1],
           cosines[0].MinusI(sines[0]),
           cosines[1].MinusI(sines[1]),
           cosines[1].PlusI(sines[1]),
           cosines[0].PlusI(sines[0]) };
}

template <typename C>
HWY_INLINE std::array<C, 7>
           Dft(const std::array<C, 7> & x)
           {
             constexpr double c1 = 0.62348980185873353053;
             constexpr double c2 = -0.22252093395631440429;
             constexpr double c3 = -0.90096886790241912624;
             constexpr double s1 = 0.78183148246802980871;
             constexpr double s2 = 0.97492791218182360702;
             constexpr double s3 = 0.43388373911755812048;
             const std::array sums{ x[1] + x[6], x[2] + x[5], x[3] + x[4] };
             const std::array differences{ x[1] - x[6], x[2] - x[5], x[3] - x[4] };
             const std::array cosines{ x[0].Plus(c1, sums[0]).Plus(c2, sums[1]).Plus(c3, sums[2]),
                                       x[0].Plus(c2, sums[0]).Plus(c3, sums[1]).Plus(c1, sums[2]),
                                       x[0].Plus(c3, sums[0]).Plus(c1, sums[1]).Plus(c2, sums[2]) };
             const std::array sines{ differences[0].Times(s1).Plus(s2, differences[1]).Plus(s3, differences[2]),
                                     differences[0].Times(s2).Plus(-s3, differences[1]).Plus(-s1, differences[2]),
                                     differences[0].Times(s3).Plus(-s1, differences[1]).Plus(s2, differences[2]) };
             return { x[0] + sums[0] + sums[1] + sums[2], cosines[0].MinusI(sines[0]), cosines[1].MinusI(sines[1]),
                      cosines[2].MinusI(sines[2]),        cosines[2].PlusI(sines[2]),  cosines[1].PlusI(sines[1]),
                      cosines[0].PlusI(sines[0]) };
           }
           } // namespace itk::fastfiltering::HWY_NAMESPACE
           HWY_AFTER_NAMESPACE();

#endif
