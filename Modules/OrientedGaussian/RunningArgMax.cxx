#include "OrientedGaussian/RunningArgMax.h"
#include "Core/Dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "OrientedGaussian/RunningArgMax.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
namespace hn = hwy::HWY_NAMESPACE;

template <typename T>
void
UpdateArgMax(const RunningArgMax<T> & best,
             const RunningArgMax<T> & next,
             T                        channel,
             bool                     isFirst,
             Polarity                 polarity,
             Coordinate               count)
{
  const hn::ScalableTag<T> d;
  const auto               cleared = hn::Set(d, polarity == Polarity::Both ? T(-0.0) : T(0)); // bits of the sign
  const auto               flipped = hn::Set(d, polarity == Polarity::Dark ? T(-0.0) : T(0));
  const RunningArgMax<T>   to = best;
  const RunningArgMax<T>   from = next;
  for (Coordinate i = 0; i < count; i += hn::Lanes(d))
  {
    const auto response = hn::Load(d, from.response + i);
    const auto held = hn::Load(d, to.response + i);
    const auto stronger =
      hn::Gt(hn::Xor(hn::AndNot(cleared, response), flipped), hn::Xor(hn::AndNot(cleared, held), flipped));
    const auto wins = hn::Or(hn::Or(stronger, hn::IsNaN(response)), hn::FirstN(d, isFirst ? hn::Lanes(d) : 0));
    // Neither a branch nor a masked store: the first is unpredictable, and the second is slow on some processors.
    const auto keep = [&](auto value, T * place)
                        HWY_ATTR { hn::Store(hn::IfThenElse(wins, value, hn::Load(d, place + i)), d, place + i); };
    keep(response, to.response);
    if (to.channel != nullptr)
    {
      keep(hn::Set(d, channel), to.channel);
    }
    if (to.before != nullptr)
    {
      keep(hn::Load(d, from.before + i), to.before);
      keep(hn::Load(d, from.after + i), to.after);
    }
  }
}

template <typename T>
ArgMaxUpdate<T>
SelectArgMaxUpdate()
{
  return UpdateArgMax<T>;
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
FASTFILTERING_DISPATCH(ArgMaxUpdate, ArgMaxUpdateFor, SelectArgMaxUpdate);
} // namespace itk::fastfiltering
#endif
