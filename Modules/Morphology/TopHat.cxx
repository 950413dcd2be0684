#include "Morphology/TopHat.h"
#include "Engine/Map.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Morphology/TopHat.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "Engine/MapRows.h"

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace
{
/** The difference is never negative, so one that wraps round to that has overflowed. */
template <typename T, bool VWhite>
void
SubtractIntegers(const void * results, const void * operands, void * outputs, Coordinate width)
{
  const hn::ScalableTag<T> d;
  const auto *             greater = static_cast<const T *>(VWhite ? operands : results);
  const auto *             lesser = static_cast<const T *>(VWhite ? results : operands);
  const auto               lanes = static_cast<Coordinate>(hn::Lanes(d));
  const auto               difference = [d](auto a, auto b) HWY_ATTR {
    const hn::RebindToUnsigned<decltype(d)> bits;
    return hn::BitCast(d, hn::Min(hn::BitCast(bits, hn::Sub(a, b)), hn::Set(bits, std::numeric_limits<T>::max())));
  };
  auto * const row = static_cast<T *>(outputs);
  if (width < lanes)
  {
    hn::StoreN(difference(hn::LoadN(d, greater, width), hn::LoadN(d, lesser, width)), d, row, width);
    return;
  }
  // The last vector overlaps the one before. It is read first, as the output may be the operand.
  const auto last = difference(hn::LoadU(d, greater + width - lanes), hn::LoadU(d, lesser + width - lanes));
  for (Coordinate x = 0; x < width - lanes; x += lanes)
  {
    hn::StoreU(difference(hn::LoadU(d, greater + x), hn::LoadU(d, lesser + x)), d, row + x);
  }
  hn::StoreU(last, d, row + width - lanes);
}

Epilogue
Subtraction(bool white, SampleType type)
{
  // With heights, rounding can leave an opening just above the input.
  const auto subtract = [white](const auto & pixels) HWY_ATTR {
    const auto difference = white ? hn::Sub(pixels[1], pixels[0]) : hn::Sub(pixels[0], pixels[1]);
    pixels.Set(0, hn::IfThenZeroElse(hn::Lt(difference, hn::Zero(pixels.d)), difference));
  };
  Epilogue epilogue{ Vectorised("the difference", 2, 1, subtract), {} };
  WithSampleType(type, [&](auto zero) {
    using T = decltype(zero);
    if constexpr (IsLane<T> && std::is_integral_v<T>)
    {
      epilogue.onIntegers = white ? SubtractIntegers<T, true> : SubtractIntegers<T, false>;
    }
  });
  return epilogue;
}
} // namespace
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::fastfiltering
{
HWY_EXPORT(Subtraction);

namespace
{
class Subtracted final : public Decorator
{
public:
  Subtracted(OperatorPointer inner, Epilogue subtraction)
    : Decorator(std::move(inner))
    , m_Subtraction(std::move(subtraction))
  {
    description += ", then the difference from the input";
  }

  [[nodiscard]] Boxes
  InputRegions(const Boxes & targets, const Boxes & domains) const override
  {
    return { Hull(m_Inner->InputRegions(targets, domains)[0], targets[0]) };
  }

  [[nodiscard]] PreparedOperator
  Prepare(const Sources & sources, const Boxes & boxes, Workers & preparing) const override
  {
    const auto epilogue = std::make_shared<Epilogue>(m_Subtraction);
    epilogue->operand = sources[0].view;
    return [epilogue, fill = m_Inner->Prepare(sources, boxes, preparing)](Targets targets, Workers & workers) {
      targets[0].epilogue = epilogue;
      fill(targets, workers);
    };
  }

private:
  Epilogue m_Subtraction;
};
} // namespace

OperatorPointer
TopHat(OperatorPointer inner, Operation operation, SampleType type)
{
  return std::make_shared<Subtracted>(std::move(inner),
                                      HWY_DYNAMIC_DISPATCH(Subtraction)(operation == Operation::Opening, type));
}
} // namespace itk::fastfiltering
#endif
