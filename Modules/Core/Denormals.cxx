#include "Core/Denormals.h"

#if defined(__SSE2__) || defined(_M_X64)
#  define FASTFILTERING_HAS_MXCSR
#  include <xmmintrin.h>
#endif

namespace itk::fastfiltering
{
namespace
{
constexpr unsigned FlushBits = 0x8040; // flush to zero, and denormals are zero

/** Returns the bits as they were. Neither the standard library nor Highway can set them. */
unsigned
ExchangeFlushBits([[maybe_unused]] unsigned bits)
{
#ifdef FASTFILTERING_HAS_MXCSR
  const unsigned state = _mm_getcsr();
  if ((state & FlushBits) != bits)
  {
    _mm_setcsr((state & ~FlushBits) | bits);
  }
  return state & FlushBits;
#else
  return 0;
#endif
}
} // namespace

DenormalMode::DenormalMode(Mode mode)
  : m_Before(ExchangeFlushBits(mode == Flush ? FlushBits : 0))
{}

DenormalMode::~DenormalMode()
{
  ExchangeFlushBits(m_Before);
}
} // namespace itk::fastfiltering
