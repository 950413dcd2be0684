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
void
RefineAngles(const RunningArgMax<T> & best,
             const T *                table,
             T                        halfStep,
             T                        sign,
             bool                     isEdge,
             Coordinate               count,
             std::array<T *, 3>       results)
{
  const hn::ScalableTag<T> d;
  const auto               one = hn::Set(d, 1);
  for (Coordinate i = 0; i < count; i += hn::Lanes(d))
  {
    // Where the responses are positive, their inverse squares lie closer to a parabola than they do themselves.
    const auto middle = hn::Load(d, best.response + i);
    const auto signs = sign == 0 ? hn::CopySignToAbs(one, middle) : hn::Set(d, sign);
    const auto left = hn::Mul(hn::Load(d, best.before + i), signs);
    const auto right = hn::Mul(hn::Load(d, best.after + i), signs);
    const auto positive = hn::Gt(hn::Min(left, right), hn::Zero(d));
    const auto drop = [&](auto side) HWY_ATTR {
      const auto ratio = hn::Div(hn::Abs(middle), side);
      return hn::IfThenElse(positive, hn::MulSub(ratio, ratio, one), hn::MulSub(middle, signs, side));
    };
    const auto sum = hn::Add(drop(left), drop(right));
    const auto steps = hn::Div(hn::Sub(drop(left), drop(right)), sum); // twice the vertex
    const auto half = hn::Mul(hn::Clamp(steps, hn::Neg(one), one), hn::Set(d, halfStep / 2));

    // The tangent of half the turn gives a rotation without a root.
    const auto tangent = hn::IfThenElseZero(hn::And(hn::Gt(sum, hn::Zero(d)), hn::IsFinite(steps)),
                                            hn::MulAdd(hn::Mul(half, half), hn::Mul(half, hn::Set(d, T(1) / 3)), half));
    const auto sine = hn::Div(hn::Add(tangent, tangent), hn::MulAdd(tangent, tangent, one));
    const auto cosine = hn::NegMulAdd(sine, tangent, one);
    const auto entry =
      hn::ConvertTo(hn::RebindToSigned<decltype(d)>(), hn::Mul(hn::Load(d, best.channel + i), hn::Set(d, 3)));
    const auto flip = isEdge ? signs : one;
    const auto x = hn::Mul(hn::GatherIndex(d, table + 1, entry), flip);
    const auto y = hn::Mul(hn::GatherIndex(d, table + 2, entry), flip);
    hn::Store(hn::Mul(hn::GatherIndex(d, table, entry), flip), d, results[0] + i);
    hn::Store(hn::NegMulAdd(sine, y, hn::Mul(cosine, x)), d, results[1] + i);
    hn::Store(hn::MulAdd(sine, x, hn::Mul(cosine, y)), d, results[2] + i);
  }
}

template <typename T>
AngleRefinement<T>
SelectAngleRefinement()
{
  return RefineAngles<T>;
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
FASTFILTERING_DISPATCH(AngleRefinement, AngleRefinementFor, SelectAngleRefinement);
} // namespace itk::fastfiltering
#endif
