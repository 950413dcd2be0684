#include "Overrides/IntegerRules.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Overrides/IntegerRules.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "Engine/MapRows.h"

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
PixelFunction
Quotient(double divisor)
{
  return Vectorised("the truncated quotient", 1, 1, [divisor](const auto & pixels) HWY_ATTR {
    pixels.Set(0, hn::Trunc(hn::Div(pixels[0], pixels.All(divisor))));
  });
}

/** Differences from `limit` up come out lower by twice that. */
PixelFunction
Difference(double limit)
{
  return Vectorised("their difference", 2, 1, [limit](const auto & pixels) HWY_ATTR {
    const auto difference = hn::Sub(pixels[0], pixels[1]);
    const auto wraps = hn::Gt(difference, pixels.All(limit - 1));
    pixels.Set(0, hn::IfThenElse(wraps, hn::Sub(difference, pixels.All(2 * limit)), difference));
  });
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
HWY_EXPORT(Quotient);
HWY_EXPORT(Difference);

PixelFunction
TruncatedQuotient(double divisor)
{
  return HWY_DYNAMIC_DISPATCH(Quotient)(divisor);
}

PixelFunction
WrappedDifference(SampleType type)
{
  const SampleTraits traits = TraitsOf(type);
  return HWY_DYNAMIC_DISPATCH(Difference)(traits.isInteger ? std::ldexp(1.0, traits.digits) : HUGE_VAL);
}
} // namespace itk::fastfiltering
#endif
