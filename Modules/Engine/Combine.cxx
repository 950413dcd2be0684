#include "Engine/Combine.h"
#include "Engine/Map.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Engine/Combine.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "Engine/MapRows.h"

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
PixelFunction
Arithmetic(Combination combination)
{
  if (combination == Combination::Quotient)
  {
    return Vectorised("their quotient", 2, 1, [](const auto & pixels) HWY_ATTR {
      const auto tiny = hn::Lt(pixels[1], hn::Set(pixels.d, 1e-30F));
      pixels.Set(0, hn::Div(pixels[0], hn::IfThenElse(tiny, hn::Inf(pixels.d), pixels[1])));
    });
  }
  return Vectorised(
    "their sum or difference", 2, 1, [adds = combination == Combination::Sum](const auto & pixels) HWY_ATTR {
      pixels.Set(0, adds ? hn::Add(pixels[0], pixels[1]) : hn::Sub(pixels[0], pixels[1]));
    });
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
HWY_EXPORT(Arithmetic);

OperatorPointer
Combine(Branch left, Combination combination, Branch right, SampleType type)
{
  return Fuse(
    Parallel({ std::move(left), std::move(right) }), Map(HWY_DYNAMIC_DISPATCH(Arithmetic)(combination), type), type);
}
} // namespace itk::fastfiltering
#endif
