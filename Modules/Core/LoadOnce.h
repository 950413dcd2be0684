// Vector code. Highway compiles it once for each target, so include it after <hwy/highway.h>.
#if defined(FASTFILTERING_LOAD_ONCE) == defined(HWY_TARGET_TOGGLE)
#  ifdef FASTFILTERING_LOAD_ONCE
#    undef FASTFILTERING_LOAD_ONCE
#  else
#    define FASTFILTERING_LOAD_ONCE
#  endif

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

/** A load into a register. GCC 12 would repeat it for each instruction that uses it. */
template <typename D>
HWY_INLINE auto
LoadOnce(D d, const hn::TFromD<D> * values)
{
  hn::Vec<D> vector = hn::LoadU(d, values);
#  if HWY_COMPILER_GCC_ACTUAL && HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
  asm("" : "+v"(vector.raw));
#  endif
  return vector;
}
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
